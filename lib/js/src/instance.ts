// One instance of a WebAssembly module, and the imports that native/host.hpp declares.
import { allocating, type Failure, JfifError } from "./errors.js";
import { asBytes } from "./inputs.js";

const enum Kind { Missing, Boolean, Number, String, Bytes, Array, Object, Function, View }

const utf8 = new TextEncoder();
const fromUtf8 = new TextDecoder("utf-8", { ignoreBOM: true });

function kindOf(value: unknown): Kind {
  if (value === undefined || value === null) return Kind.Missing;
  if (typeof value === "boolean") return Kind.Boolean;
  if (typeof value === "number") return Kind.Number;
  if (typeof value === "string") return Kind.String;
  if (typeof value === "function") return Kind.Function;
  if (Array.isArray(value)) return Kind.Array;
  return asBytes(value) ? Kind.Bytes : Kind.Object;
}

export class Instance {
  /** An exception has crossed the module's frames, so its state is unknown. */
  isBroken = false;
  readonly #exports: Record<string, (...handles: number[]) => number>;
  readonly #memory: WebAssembly.Memory;
  /** What the handles of the current call stand for. */
  #values: unknown[] = [];
  #failure: Failure | undefined;

  constructor(module: WebAssembly.Module) {
    const { exports } = allocating(() => new WebAssembly.Instance(module, {
      host: this.#host(),
      Math: Math as never,
      env: { emscripten_notify_memory_growth: () => undefined },
    }));
    this.#exports = exports as never;
    this.#memory = exports["memory"] as WebAssembly.Memory;
    this.call("_initialize");
  }

  /** Its memory, in bytes. That never shrinks. */
  get size(): number {
    return this.#memory.buffer.byteLength;
  }

  call(name: string, ...values: unknown[]): unknown {
    if (!(name in this.#exports)) throw new JfifError({ message: `the module that was given lacks ${name}()`, code: "not-loaded" });
    this.#values = values;
    this.isBroken = true;
    try {
      const result = this.#exports[name](...values.keys());
      this.isBroken = false;
      if (this.#failure) throw new JfifError(this.#failure);
      return values[result];
    } finally {
      this.#values = [];
      this.#failure = undefined;
    }
  }

  #bytesAt(address: number, size: number): Uint8Array {
    return new Uint8Array(this.#memory.buffer, address, size);
  }

  #make(kind: Kind, number: number, address: number): unknown {
    switch (kind) {
      case Kind.Boolean: return number !== 0;
      case Kind.Number: return number;
      case Kind.String: return fromUtf8.decode(this.#bytesAt(address, number));
      case Kind.Bytes: return allocating(() => address === 0 ? new Uint8Array(number) : this.#bytesAt(address, number).slice());
      case Kind.View: return this.#bytesAt(address, number);
      case Kind.Array: return [];
      case Kind.Object: return {};
      default: return null;
    }
  }

  #host(): WebAssembly.ModuleImports {
    const add = (value: unknown) => this.#values.push(value) - 1;
    const get = (handle: number) => this.#values[handle];
    const bytesOf = (value: unknown) => asBytes(value) ?? utf8.encode(value as string);
    return {
      kind_of: (value: number) => kindOf(get(value)),
      number_of: (value: number) => Number(get(value)),
      // No size may wrap round, and one of 2 GiB cannot be had anyway.
      size_of: (handle: number) => {
        const value = get(handle);
        return Math.min((Array.isArray(value) ? value : bytesOf(value)).length, 2 ** 31);
      },
      copy_bytes: (value: number, at: number, to: number, size: number) => {
        this.#bytesAt(to, size).set(bytesOf(get(value)).subarray(at, at + size));
      },
      fill_bytes: (value: number, at: number, from: number, size: number) => {
        (get(value) as Uint8Array).set(this.#bytesAt(from, size), at);
      },
      item_of: (array: number, index: number) => add((get(array) as unknown[])[index]),
      entries_of: (object: number) => add(Object.entries(get(object) as object).flat()),
      call_back: (callback: number, argument: number) => { (get(callback) as (each: number) => void)(argument); },
      make: (kind: Kind, number: number, address: number) => add(this.#make(kind, number, address)),
      put: (object: number, key: number, value: number) => Reflect.set(get(object) as object, get(key) as string, get(value)),
      milliseconds: () => performance.now(),
      fail: (error: number) => { this.#failure = get(error) as Failure; },
    };
  }
}
