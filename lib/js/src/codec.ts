// Loads a WebAssembly module, and lends out its instances.
import { allocating, JfifError } from "./errors.js";
import { fileOf, isBlob, nameOf, snapshot } from "./inputs.js";
import { Instance } from "./instance.js";
import type { JpegFile, WasmSource } from "./types.js";

/** Memory is given back only with its instance, so one that has grown past this is not kept. */
const mostIdleBytes = 256 << 20;

function readFile(url: URL): Uint8Array<ArrayBuffer> {
  // Bundlers would trip over an import of node:fs.
  return process.getBuiltinModule("fs").readFileSync(url);
}

async function compile(source: WasmSource): Promise<WebAssembly.Module> {
  if (source instanceof WebAssembly.Module) return source;
  if (typeof source !== "string" && !(source instanceof URL)) return WebAssembly.compile(source as BufferSource);
  const url = source.toString();
  if (url.startsWith("file:") && typeof process === "object") return WebAssembly.compile(readFile(new URL(url)));
  // Not compileStreaming(), which fails if a server gives another type.
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url} gave status ${String(response.status)}`);
  return WebAssembly.compile(await response.arrayBuffer());
}

export class Codec {
  readonly #url: () => URL;
  #loading: Promise<void> | undefined;
  #module: WebAssembly.Module | undefined;
  #idle: Instance | undefined;

  constructor(url: () => URL) {
    this.#url = url;
  }

  /** Only the first call loads, unless that fails. */
  async load(source?: WasmSource): Promise<void> {
    this.#loading ??= (async () => { this.#module ??= await compile(source ?? this.#url()); })();
    try {
      await this.#loading;
    } catch (cause) {
      this.#loading = undefined;
      const message = `the WebAssembly module, which needs SIMD, could not be loaded: ${String(cause)}`;
      throw new JfifError({ message, code: "not-loaded" }, { cause });
    }
  }

  /** Before load(), it works only in Node. */
  borrow(): Instance {
    this.#module ??= new WebAssembly.Module(readFile(this.#url()));
    const instance = this.#idle ?? new Instance(this.#module);
    this.#idle = undefined;
    return instance;
  }

  giveBack(instance: Instance): void {
    if (!instance.isBroken && instance.size <= mostIdleBytes) this.#idle = instance;
  }

  call(name: string, ...values: unknown[]): unknown {
    const instance = this.borrow();
    try {
      return instance.call(name, ...values);
    } finally {
      this.giveBack(instance);
    }
  }

  /** Waits only if it must: for the module, or to read a Blob. */
  async callLoaded(name: string, ...values: unknown[]): Promise<unknown> {
    if (this.#module && !values.some(isBlob)) return this.call(name, ...values);
    const copies = allocating(() => values.map(snapshot));
    await this.load();
    return this.call(name, ...await Promise.all(copies.map(async (each) => isBlob(each) ? await each.arrayBuffer() : each)));
  }

  /** Puts the name of a File before the message of an error. */
  async callWithFile(name: string, file: JpegFile, options: unknown): Promise<unknown> {
    try {
      return await this.callLoaded(name, fileOf(file), options);
    } catch (error) {
      if (!nameOf(file) || !(error instanceof JfifError)) throw error;
      const { code, id, offset, message } = error;
      throw new JfifError({ code, id, offset, message: `${JSON.stringify(nameOf(file))}: ${message}` });
    }
  }
}
