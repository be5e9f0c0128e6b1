// What inspect() takes and gives. The keys are those of `jfif-dump --json`, which docs/programs.md lists.
import type { Limits } from "./types.js";

export interface InspectOptions {
  /** For the report. A File brings its own. */
  name?: string;
  /** False reads only the segments, and gives no verdict. */
  check?: boolean;
  /** Adds the member of this name. */
  fingerprint?: boolean;
  limits?: Limits;
  tables?: Uint8Array | ArrayBuffer;
}

export type Verdict = "valid" | "unchecked" | "nonconforming" | "damaged" | "unreadable";

export interface Finding {
  offset: number;
  severity: "note" | "warning" | "violation";
  clause: string;
  rule: string;
  message: string;
}

export interface Segment {
  marker: string;
  offset: number;
  size: number;
  /** The fields of its kind. */
  [field: string]: unknown;
}

export interface Report {
  file: string;
  size: number;
  width?: number;
  height?: number;
  process?: string;
  sampling?: string;
  quality?: number;
  quality_is_exact?: boolean;
  huffman_tables: "standard" | "custom" | "none";
  scans: number;
  restart_markers: number;
  exif?: { size: number; orientation: number; has_location: boolean; thumbnail_size: number; is_adobe_rgb: boolean };
  density_unit?: string;
  density?: [number, number];
  icc_profile?: { size: number; name: string };
  xmp?: { size: number; extended_size?: number };
  embedded?: { kind: string; name: string; size: number }[];
  attachments?: { kind: string; offset: number; size: number }[];
  pictures?: { offset: number; size: number }[];
  /** What the bytes are spent on. */
  bytes: Record<string, number>;
  valid?: boolean;
  verdict?: Verdict;
  findings?: Finding[];
  fingerprint?: string;
  segments: Segment[];
}
