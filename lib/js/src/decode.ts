// "jfif/decode": the same decoder in a smaller download.
import { Codec } from "./codec.js";
import { decodingWith } from "./decoding.js";
import type { Stream } from "./stream.js";

export { type ErrorCode, JfifError } from "./errors.js";
export type * from "./types.js";

const codec = new Codec(() => new URL("./decode.wasm", import.meta.url));

export const { init, decode, readHeader, StreamDecoder } = decodingWith(codec);
export type StreamDecoder = Stream;
