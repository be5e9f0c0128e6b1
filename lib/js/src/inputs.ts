// The forms that files and pictures come in. Values from another realm, as in a frame or in Jest, fail instanceof.
import { invalid, JfifError } from "./errors.js";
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

function isBlob(value: unknown): value is Blob {
  return tagOf(value) === "Blob" || tagOf(value) === "File";
}

export function nameOf(file: unknown): string | undefined {
  return tagOf(file) === "File" ? (file as File).name : undefined;
}

export async function bytesOf(file: JpegFile): Promise<Uint8Array> {
  const bytes = asBytes(isBlob(file) ? await file.arrayBuffer() : file);
  if (!bytes) throw invalid(`the file must be a Uint8Array, an ArrayBuffer or a Blob, not ${tagOf(file)}`);
  return bytes;
}

/** Puts the name of a File before the message of what `use` throws. */
export async function withFile<T>(file: JpegFile, use: (bytes: Uint8Array) => T): Promise<T> {
  const bytes = await bytesOf(file);
  try {
    return use(bytes);
  } catch (error) {
    const name = nameOf(file);
    if (!name || !(error instanceof JfifError)) throw error;
    throw new JfifError({ ...(error as Omit<JfifError, "message">), message: `${JSON.stringify(name)}: ${error.message}` });
  }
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
