// The two functions of the package jpeg-js, on this codec.
import { JfifError } from "../errors.js";
import { codec } from "../full-codec.js";
import { asBytes } from "../inputs.js";
import type { Decoded, DecodeOptions, EncodeOptions, Header } from "../types.js";
import { withColourTransform } from "./colour-transform.js";

/** Node's Buffer where there is one. */
type NodeBuffer = typeof globalThis extends { Buffer: { alloc(size: number): infer Made } } ? Made : Uint8Array;

export type BufferLike = ArrayLike<number> | Iterable<number> | ArrayBuffer;

export interface RawImageData<Data> {
  width: number;
  height: number;
  data: Data;
  comments?: string[];
  /** The Exif segment from its sixth byte on: a zero, and then the TIFF header. */
  exifBuffer?: Uint8Array;
}

export type BufferRet = RawImageData<NodeBuffer>;
export type UintArrRet = RawImageData<Uint8Array>;

export interface Options {
  useTArray?: boolean;
  colorTransform?: boolean;
  formatAsRGBA?: boolean;
  tolerantDecoding?: boolean;
  maxResolutionInMP?: number;
  maxMemoryUsageInMB?: number;
}

const optionOfLimit: Record<string, string | undefined> = {
  "too-many-pixels": "maxResolutionInMP",
  "too-much-memory": "maxMemoryUsageInMB",
};

function toBytes(data: BufferLike): Uint8Array {
  return asBytes(data) ?? Uint8Array.from(data as ArrayLike<number>);
}

function toBuffer(bytes: Uint8Array): NodeBuffer {
  return (typeof Buffer === "function" ? Buffer.from(bytes.buffer) : bytes) as NodeBuffer;
}

function latin1(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
}

/** A byte for each character, as decode() reads them. What does not fit that is left to UTF-8. */
function commentOf(text: string): Uint8Array | string {
  const bytes = Uint8Array.from(text, (character) => character.charCodeAt(0));
  return latin1(bytes) === text ? bytes : text;
}

function decodeWithin(file: Uint8Array, options: DecodeOptions): Decoded & { data: Uint8Array } {
  try {
    return codec.call("decode", file, options) as Decoded & { data: Uint8Array };
  } catch (error) {
    const option = error instanceof JfifError && optionOfLimit[error.id];
    if (!option) throw error;
    throw new JfifError({ message: `${option} limit exceeded: ${error.message}`, code: error.code, id: error.id });
  }
}

export function decode(jpegData: BufferLike, options: Options & { useTArray: true }): UintArrRet;
export function decode(jpegData: BufferLike, options?: Options): BufferRet;
export function decode(jpegData: BufferLike, options?: Options): UintArrRet {
  const {
    useTArray, colorTransform, formatAsRGBA = true, tolerantDecoding = true, maxResolutionInMP = 100, maxMemoryUsageInMB = 512,
  } = options ?? {};
  const file = toBytes(jpegData);
  const { width, height, data } = decodeWithin(
    colorTransform === undefined ? file : withColourTransform(file, colorTransform), {
      format: formatAsRGBA ? "rgba" : "rgb",
      failOnDamage: true, // The result has no place for a warning.
      strict: !tolerantDecoding,
      limits: { maxPixels: Math.floor(maxResolutionInMP * 1e6), maxMemoryBytes: Math.floor(maxMemoryUsageInMB * 2 ** 20) },
    });
  const { exif, comments } = (codec.call("readHeader", file, undefined) as Header).metadata;
  return {
    width,
    height,
    exifBuffer: exif.length === 0 ? undefined : new Uint8Array([0, ...exif]),
    data: useTArray ? data : toBuffer(data),
    ...comments.length !== 0 && { comments: comments.map(latin1) },
  };
}

export function encode(image: RawImageData<BufferLike>, quality?: number): BufferRet {
  const { comments } = image;
  const [width, height] = [image.width, image.height].map(Number);
  const exif = image.exifBuffer && toBytes(image.exifBuffer);
  const options: EncodeOptions = {
    quality: quality ? Math.min(Math.max(Math.round(quality), 1), 100) : 50,
    subsampling: "4:4:4",
    metadata: {
      exif: exif?.subarray(latin1(exif.subarray(0, 4)) === "Exif" ? 6 : 1),
      comments: Array.isArray(comments) ? comments.filter((each) => typeof each === "string").map(commentOf) : [],
    },
  };
  const data = toBytes(image.data).subarray(0, 4 * width * height);
  return { data: toBuffer(codec.call("encode", { data, width, height }, options) as Uint8Array), width, height };
}
