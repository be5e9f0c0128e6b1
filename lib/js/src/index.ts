import { Codec } from "./codec.js";
import { decodingWith } from "./decoding.js";
import { codec } from "./full-codec.js";
import { inspectingWith } from "./inspecting.js";
import type { Stream } from "./stream.js";
import { writingWith } from "./writing.js";

export { type ErrorCode, JfifError } from "./errors.js";
export type * from "./report.js";
export type * from "./types.js";

export const { init, decode, readHeader, StreamDecoder } = decodingWith(codec);
export const { encode, transform, optimize, reencode, ssimulacra2 } = writingWith(codec);
// Few programs do both jobs, so each has a module of its own, which its first call loads.
export const { initInspector, inspect } = inspectingWith(new Codec(() => new URL("./inspect.wasm", import.meta.url)));
export type StreamDecoder = Stream;
