// Options and results. native/ reads and writes the same names, and docs/library.md explains them in full.

export type JpegFile = Uint8Array | ArrayBuffer | Blob;
/** A URL, the bytes, or a WebAssembly.Module, whose type Node's declarations lack. */
export type WasmSource = URL | string | ArrayBuffer | Uint8Array | object;

export type PixelFormat = "gray" | "rgb" | "bgr" | "rgba" | "bgra" | "argb" | "abgr" | "cmyk";
export type Subsampling = "4:4:4" | "4:2:2" | "4:4:0" | "4:2:0" | "4:1:1";
export type Flip = "none" | "horizontal" | "vertical";
export type Size = readonly [width: number, height: number];
export type Rectangle = readonly [x: number, y: number, width: number, height: number];

/** Rows from the top, with no padding. An ImageData is one. */
export interface Image {
  readonly data: Uint8Array | Uint8ClampedArray | ArrayBuffer;
  readonly width: number;
  readonly height: number;
  /** "rgba" by default. */
  readonly format?: PixelFormat;
}

export interface Pixels {
  data: Uint8ClampedArray<ArrayBuffer>;
  width: number;
  height: number;
  format: PixelFormat;
}

/** An empty member is absent. */
export interface Metadata {
  density: { unit: "none" | "inch" | "centimetre"; x: number; y: number };
  iccProfile: Uint8Array;
  /** From the TIFF header on. */
  exif: Uint8Array;
  xmp: string;
  comments: Uint8Array[];
  otherSegments: { number: number; payload: Uint8Array }[];
  jfifThumbnail: Uint8Array;
}

/** A fault in a file that was read all the same, or something that an output lacks. */
export interface Warning {
  id: string;
  message: string;
  offset: number;
  /** The rows of the stored picture that damage has spoilt. None for a harmless oddity. */
  firstLostRow: number;
  lostRows: number;
  /** The output lacks something that the input had, and nobody asked for that. */
  isLoss: boolean;
}

export interface Decoded extends Pixels {
  /** The Exif orientation, 1 to 8, that has yet to be applied. */
  orientation: number;
  /** What the colours mean. It is empty for most files, whose colours are sRGB. readHeader() has all the metadata. */
  iccProfile: Uint8Array;
  warnings: Warning[];
}

export interface Header {
  /** After all that the options ask for. */
  width: number;
  height: number;
  storedSize: Size;
  colourSpace: "gray" | "ycbcr" | "rgb" | "cmyk" | "ycck" | "unknown";
  subsampling: Subsampling | null;
  components: number;
  precision: number;
  progressive: boolean;
  arithmetic: boolean;
  lossless: boolean;
  /** This and the metadata are the file's, whatever the options. After `orient`, do not apply it again. */
  orientation: number;
  metadata: Metadata;
}

/** The bytes of a file, with what the edit has to say. */
interface Remarked extends Uint8Array<ArrayBuffer> {
  /** The input's faults, and what the output lacks unasked. */
  readonly warnings: Warning[];
  /** What else was done, or why nothing was. */
  readonly notes: Warning[];
}

export interface Edited extends Remarked {
  readonly width: number;
  readonly height: number;
}

export interface Optimized extends Remarked {
  readonly progressive: boolean;
  /** The score, if the picture was encoded anew. */
  readonly ssimulacra2: number | null;
  readonly isTurned: boolean;
}

/** A file past one of these is refused before anything large is allocated. */
export interface Limits {
  /** 512 million by default. */
  maxPixels?: number;
  /** 500 by default. */
  maxScans?: number;
  /** 64 MiB by default. */
  maxMetadataBytes?: number;
  maxMemoryBytes?: number;
}

interface Timed {
  /** In milliseconds. Work that goes on past it throws "cancelled". A stream's counts from its creation. */
  timeout?: number;
}

interface Guarded extends Timed {
  /** Throw in place of any warning. */
  strict?: boolean;
  limits?: Limits;
}

interface Resizing {
  /** Resample to exactly this size, */
  size?: Size;
  /** or shrink to fit this box. A side that is null has no bound. */
  fit?: readonly [width: number | null, height: number | null];
}

interface Stripping {
  /** Keep only the metadata that changes how the picture looks, and no attachments. */
  strip?: boolean;
  /** With `strip`: also keep the creator, the copyright and the credit. */
  keepRights?: boolean;
  /** Remove only where the picture was taken. */
  stripLocation?: boolean;
}

/** The picture is scaled, oriented, cropped, resized and flipped, in that order. */
interface Reading extends Guarded, Resizing {
  /** 1, 1/2, 1/4 or 1/8. */
  scale?: number;
  /** Turn the picture upright by its Exif orientation, */
  orient?: boolean;
  /** or as one of this orientation, 1 to 8. */
  orientation?: number;
  crop?: Rectangle;
  /** Crop to this box's proportions, and resample to it. */
  fill?: Size;
  filter?: "lanczos" | "bilinear";
  /** Whether a much smaller size may start from a scaled DCT. By default, only for a camera's photos. */
  draft?: boolean;
  flip?: Flip;
  /** Throw in place of a warning that has `lostRows`. */
  failOnDamage?: boolean;
  /** For an abbreviated file: a stream that defines the tables which it lacks. */
  tables?: Uint8Array | ArrayBuffer;
}

interface Writing {
  /** 1 to 100, and 85 by default. */
  quality?: number;
  /** The default, "auto", is "4:2:0" unless tuning chooses another. */
  subsampling?: Subsampling | "auto";
  gray?: boolean;
  /** Make Huffman tables for this picture. */
  optimize?: boolean;
  progressive?: boolean;
  /** Spend time on the fewest bytes for what the eye sees, or for a mean squared error. */
  tune?: "none" | "psnr" | "visual";
  /** In place of `quality`: the best file of at most this many bytes, */
  targetSize?: number;
  /** or the smallest with this PSNR, */
  targetPsnr?: number;
  /** or with this score. */
  targetSsimulacra2?: number;
  restartInterval?: number;
  /** Up to three, of 64 steps each, row by row. */
  quantizationTables?: readonly (readonly number[])[];
  maxMemoryBytes?: number;
}

type Comments = readonly (string | Uint8Array)[];

export interface DecodeOptions extends Reading {
  /** "rgba" by default. */
  format?: PixelFormat;
}

export interface EncodeOptions extends Writing, Resizing, Timed {
  metadata?: Partial<Omit<Metadata, "comments">> & { comments?: Comments };
}

export interface ReencodeOptions extends Reading, Writing, Stripping {
  /** Comments to add, and a density to set. The rest is the input's. */
  metadata?: { comments?: Comments; density?: Metadata["density"] };
  /** Make YCbCr of CMYK. */
  convertCmyk?: boolean;
  /** Takes about the share of the work that is done, from 0 to 1. */
  onProgress?: (share: number) => void;
}

export interface TransformOptions extends Guarded, Stripping {
  gray?: boolean;
  /** Turn the picture upright. Rotating, flipping and cropping imply it. */
  autoOrient?: boolean;
  /** Clockwise. */
  rotate?: 0 | 90 | 180 | 270;
  flip?: Flip;
  /** Drop the partial edge blocks that a turn cannot move, in place of throwing "not-lossless". */
  trim?: boolean;
  /** Its top left corner must lie on the grid of MCUs. */
  crop?: Rectangle;
  optimize?: boolean;
  progressive?: boolean;
  tables?: Uint8Array | ArrayBuffer;
}

export interface OptimizeOptions extends Guarded, Stripping {
  /** Make the file progressive, or baseline, if that is smaller. By default it stays as it is. */
  progressive?: boolean;
  autoOrient?: boolean;
  /** Allow loss: encode anew to this score, if that is a tenth smaller than the lossless result. */
  targetSsimulacra2?: number;
}
