// What both entry points have, for either module.
import type { Codec } from "./codec.js";
import { Stream } from "./stream.js";
import type { Decoded, DecodeOptions, Header, JpegFile, WasmSource } from "./types.js";

export interface Decoding {
  /** Loads the WebAssembly module now, and perhaps from elsewhere. Otherwise the first call does. */
  init: (source?: WasmSource) => Promise<void>;
  /** Gives RGBA pixels, as ImageData has them. A damaged file gives what is left of it, with `warnings`. */
  decode: (file: JpegFile, options?: DecodeOptions) => Promise<Decoded>;
  /** Reads only what comes before the picture's data. */
  readHeader: (file: JpegFile, options?: DecodeOptions) => Promise<Header>;
  /** Decodes a file as it arrives. */
  StreamDecoder: { create: (options?: DecodeOptions) => Promise<Stream> };
}

/** @internal */
export function decodingWith(codec: Codec): Decoding {
  return {
    init: (source) => codec.load(source),
    async decode(file, options) {
      const decoded = await codec.callWithFile("decode", file, options) as Decoded;
      return { ...decoded, data: new Uint8ClampedArray(decoded.data.buffer) };
    },
    readHeader: (file, options) => codec.callWithFile("readHeader", file, options) as Promise<Header>,
    StreamDecoder: {
      async create(options) {
        await codec.load();
        return new Stream(codec, options);
      },
    },
  };
}
