// The forms that files and pictures come in. Values from another realm, as in a frame or in Jest, fail instanceof.
import { invalid } from "./errors.js";
import type { Image, JpegFile } from "./types.js";

function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

export function asBytes(value: unknown): Uint8Array | undefined {
  const tag = tagOf(value);
  if (tag === "Uint8Array" || tag === "Uint8ClampedArray") return value as Uint8Array;
  return tag.endsWith("ArrayBuffer") ? new Uint8Array(value as ArrayBuffer) : undefined;
}

export function isFile(value: unknown): value is JpegFile {
  return asBytes(value) !== undefined || isBlob(value);
}

export function isBlob(value: unknown): value is Blob {
  return tagOf(value) === "Blob" || tagOf(value) === "File";
}

export function nameOf(file: unknown): string | undefined {
  return tagOf(file) === "File" ? (file as File).name : undefined;
}

export function fileOf(file: JpegFile): JpegFile {
  if (!isFile(file)) throw invalid(`the file must be a Uint8Array, an ArrayBuffer or a Blob, not ${tagOf(file)}`);
  return file;
}

/** A deep copy of an argument, for the caller may change it while a call waits. */
export function snapshot(value: unknown): unknown {
  if (typeof value !== "object" || value === null || isBlob(value)) return value;
  if (Array.isArray(value)) return value.map(snapshot);
  const bytes = asBytes(value);
  return bytes ? new Uint8Array(bytes) : Object.fromEntries(Object.entries(value).map(([key, each]) => [key, snapshot(each)]));
}

/** A plain object, as an ImageData has no members of its own. */
export function pixelsOf(image: Image, hasProfile = false): Image {
  const { data, width, height, format, colorSpace = "srgb" } = Object(image) as Image & { colorSpace?: string };
  if (!asBytes(data)) throw invalid("the image must be { data, width, height }, with a byte for each sample");
  if (colorSpace !== "srgb" && !hasProfile) {
    throw invalid(`the image is in ${colorSpace}: ask the canvas for "srgb", or give its profile as metadata.iccProfile`);
  }
  return { data, width, height, format };
}
