// What the main module has beyond decoding.
import type { Codec } from "./codec.js";
import { fileOf, isFile, pixelsOf } from "./inputs.js";
import type {
  Edited, EncodeOptions, Image, JpegFile, Optimized, OptimizeOptions, ReencodeOptions, TransformOptions,
} from "./types.js";

export interface Writing {
  /** Makes a JPEG file, baseline by default. Alpha is ignored. */
  encode: (image: Image, options?: EncodeOptions) => Promise<Uint8Array<ArrayBuffer>>;
  /** Rotates, flips or crops a file without loss. */
  transform: (file: JpegFile, options?: TransformOptions) => Promise<Edited>;
  /** Codes the same picture in fewer bytes. */
  optimize: (file: JpegFile, options?: OptimizeOptions) => Promise<Optimized>;
  /** Decodes a file and encodes it again, with its metadata and attachments. */
  reencode: (file: JpegFile, options?: ReencodeOptions) => Promise<Edited>;
  /**
   * How well `distorted` stands for `original` to the eye: 100 for no difference, 90 for none that can be seen, 70 for high
   * quality. Each is an image, or a JPEG file, which is not turned by its orientation. It is null if a side is under 8 pixels.
   */
  ssimulacra2: (original: Image | JpegFile, distorted: Image | JpegFile) => Promise<number | null>;
}

/** @internal */
export function writingWith(codec: Codec): Writing {
  // The facts are not enumerable, so that the result compares and prints as the bytes that it is.
  const edit = <Result>(name: string) => async (file: JpegFile, options?: object) => {
    const { file: bytes, ...facts } = await codec.callWithFile(name, file, options) as { file: Result };
    for (const [key, value] of Object.entries(facts)) Object.defineProperty(bytes, key, { value });
    return bytes;
  };
  return {
    async encode(image, options) {
      const pixels = pixelsOf(image, Boolean(options?.metadata?.iccProfile?.byteLength));
      return await codec.callLoaded("encode", pixels, options) as Uint8Array<ArrayBuffer>;
    },
    transform: edit<Edited>("transform"),
    optimize: edit<Optimized>("optimize"),
    reencode: edit<Edited>("reencode"),
    async ssimulacra2(original, distorted) {
      const pictures = [original, distorted].map((each) => isFile(each) ? fileOf(each) : pixelsOf(each));
      return await codec.callLoaded("ssimulacra2", ...pictures) as number | null;
    },
  };
}
