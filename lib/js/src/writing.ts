// What the main module has beyond decoding.
import type { Codec } from "./codec.js";
import { bytesOf, isFile, pixelsOf } from "./inputs.js";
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
   * quality. Each is an image or a JPEG file. It is null if a side is under 8 pixels.
   */
  ssimulacra2: (original: Image | JpegFile, distorted: Image | JpegFile) => Promise<number | null>;
}

export function writingWith(codec: Codec): Writing {
  // The facts are not enumerable, so that the result compares and prints as the bytes that it is.
  const edit = <Result>(name: string) => async (file: JpegFile, options?: object) => {
    const { file: bytes, ...facts } = await codec.callWithFile(name, file, options) as { file: Result };
    for (const [key, value] of Object.entries(facts)) Object.defineProperty(bytes, key, { value });
    return bytes;
  };
  return {
    async encode(image, options) {
      await codec.load();
      const profile = options?.metadata?.iccProfile;
      return codec.call("encode", pixelsOf(image, Boolean(profile?.byteLength)), options) as Uint8Array<ArrayBuffer>;
    },
    transform: edit<Edited>("transform"),
    optimize: edit<Optimized>("optimize"),
    reencode: edit<Edited>("reencode"),
    async ssimulacra2(...both) {
      const pictures = await Promise.all(both.map(async (each) => isFile(each) ? bytesOf(each) : pixelsOf(each)));
      await codec.load();
      return codec.call("ssimulacra2", pictures[0], pictures[1]) as number | null;
    },
  };
}
