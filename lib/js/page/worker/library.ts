// The package's functions, on one module that has them all, and the HTML report too.
import { Codec } from "../../src/codec.ts";
import { decodingWith } from "../../src/decoding.ts";
import { JfifError } from "../../src/errors.ts";
import { inspectingWith } from "../../src/inspecting.ts";
import { writingWith } from "../../src/writing.ts";

export const codec = new Codec(() => new URL("../../../../build/wasm/page.wasm", import.meta.url));
export const jfif = { ...decodingWith(codec), ...writingWith(codec), ...inspectingWith(codec) };

/** What is being done, and how much of the job is done if that is known. */
export type Progress = (step: string, share?: number) => void;

export function problemOf(error: unknown): string {
  if (error instanceof DOMException && /^Not(Found|Readable)Error$/.test(error.name)) {
    return "it cannot be read, as it is a folder, or has been moved or changed";
  }
  if (error instanceof JfifError && error.code === "not-jpeg") return "it is not a JPEG file. Shrink can make one of a PNG or WebP file";
  return (error instanceof Error ? error.message : String(error)).replace(/\.$/, "");
}
