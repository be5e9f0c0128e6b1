import type { Codec } from "./codec.js";
import { nameOf } from "./inputs.js";
import type { InspectOptions, Report } from "./report.js";
import type { JpegFile, WasmSource } from "./types.js";

export interface Inspecting {
  /** Like init(), for inspect.wasm. */
  initInspector: (source?: WasmSource) => Promise<void>;
  /** Gives what `jfif-dump --check --json` does. Damage is a finding; only a file that is no JPEG, or too large, throws. */
  inspect: (file: JpegFile, options?: InspectOptions) => Promise<Report>;
}

/** @internal */
export function inspectingWith(codec: Codec): Inspecting {
  return {
    initInspector: (source) => codec.load(source),
    async inspect(file, options) {
      return JSON.parse(await codec.callWithFile("inspect", file, { name: nameOf(file), ...options }) as string) as Report;
    },
  };
}
