import type { Edited, Optimized } from "../../src/types.ts";
import { jfif, type Progress } from "./library.ts";

export interface Settings {
  mode: "lossless" | "look" | "size";
  score: number;
  bytes: number;
  metadata: "keep" | "location" | "strip";
}

export interface Shrunk {
  file: Blob;
  score: number | "same pixels" | "too small to score";
  notes: string[];
}

function shrunk(file: Uint8Array<ArrayBuffer>, score: Shrunk["score"] | null, notes: string[]): Shrunk {
  return { file: new Blob([file]), score: score ?? "too small to score", notes: [...new Set(notes)] };
}

function remarksOf({ warnings, notes }: Edited | Optimized): string[] {
  return [...warnings, ...notes].filter(({ id }) => id !== "re-encoded").map(({ message }) => message); // The score says that.
}

async function shrinkJpeg(file: Uint8Array, { mode, score, bytes, metadata }: Settings, progress: Progress): Promise<Shrunk> {
  const options = { progressive: true, strip: metadata === "strip", stripLocation: metadata === "location" };
  progress(mode === "look" ? "Searching for the smallest file" : "Coding it anew");
  const optimized = await jfif.optimize(file, { ...options, targetSsimulacra2: mode === "look" ? score : undefined });
  const damage = optimized.warnings.find(({ lostRows, id }) => lostRows !== 0 || id === "cut-attachment");
  if (damage) throw new Error(`it is damaged: ${damage.message}`);
  if (mode !== "size" || optimized.length <= bytes) return shrunk(optimized, optimized.ssimulacra2 ?? "same pixels", remarksOf(optimized));

  progress("Searching for the best picture", 0.1);
  const smaller = await jfif.reencode(file, { ...options, tune: "visual", targetSize: bytes });
  progress("Scoring", 0.8);
  return shrunk(smaller, await jfif.ssimulacra2(file, smaller), remarksOf(smaller));
}

async function readByBrowser(file: File): Promise<ImageData> {
  const bitmap = await createImageBitmap(file).catch(() => {
    throw new Error(file.size === 0 ? "it is empty" : "this browser cannot read it, as it is of another format, or damaged");
  });
  try {
    const context = new OffscreenCanvas(bitmap.width, bitmap.height).getContext("2d", { willReadFrequently: true });
    if (!context) throw new Error("it is too large for this browser");
    context.drawImage(bitmap, 0, 0);
    const image = context.getImageData(0, 0, bitmap.width, bitmap.height);
    // A canvas that is too large may stay blank, and say nothing.
    if (!new Uint32Array(image.data.buffer).some(Boolean)) throw new Error("it is wholly transparent, or too large for this browser");
    return image;
  } finally {
    bitmap.close();
  }
}

/** Returns whether anything was transparent. */
function flattenOnWhite({ data }: ImageData): boolean {
  let wasTransparent = false;
  for (let at = 0; at < data.length; at += 4) {
    const alpha = data[at + 3];
    if (alpha === 255) continue;
    wasTransparent = true;
    for (let i = at; i < at + 3; ++i) data[i] = 255 - (255 - data[i]) * alpha / 255;
  }
  return wasTransparent;
}

async function shrinkOther(file: File, { mode, score, bytes }: Settings, progress: Progress): Promise<Shrunk> {
  if (mode === "lossless") throw new Error("only a JPEG file can be shrunk without loss, so choose a look or a size");
  progress("Reading");
  const image = await readByBrowser(file);
  const notes = ["the browser has read it as one 8-bit sRGB picture, so any metadata or animation is left out"];
  if (flattenOnWhite(image)) notes.push("what was transparent is now white");
  progress(`Searching for the ${mode === "look" ? "smallest file" : "best picture"}`, 0.1);
  const target = mode === "look" ? { targetSsimulacra2: score } : { targetSize: bytes };
  const encoded = await jfif.encode(image, { ...target, tune: "visual", progressive: true });
  progress("Scoring", 0.8);
  return shrunk(encoded, await jfif.ssimulacra2(image, encoded), notes);
}

export async function shrink({ file, settings }: { file: File; settings: Settings }, progress: Progress): Promise<Shrunk> {
  const [first, second] = new Uint8Array(await file.slice(0, 2).arrayBuffer());
  if (first !== 0xff || second !== 0xd8) return shrinkOther(file, settings, progress);
  return shrinkJpeg(new Uint8Array(await file.arrayBuffer()), settings, progress);
}
