import type { Codec } from "./codec.js";
import { allocating, invalid } from "./errors.js";
import { asBytes } from "./inputs.js";
import type { Instance } from "./instance.js";
import type { DecodeOptions, Header, PixelFormat, Pixels, Warning } from "./types.js";

interface Progress {
  /** 0 before the header. */
  height: number;
  scans: number;
  done: boolean;
  size: number;
}

interface Picture extends Progress {
  /** In the module's memory, until the next call. */
  data: Uint8Array;
  format: PixelFormat;
  rows: number;
  warnings: Warning[];
}

/**
 * Is fed a file in pieces of any size, and gives the pixels and warnings of decode(). It has an instance of the module
 * to itself until it is done, so one that is dropped is collected like any object. Once it has thrown, it throws the same again.
 */
export class Stream {
  readonly #codec: Codec;
  #instance: Instance | undefined;
  #failure: Error | undefined;
  #progress: Progress = { height: 0, scans: 0, done: false, size: 0 };
  #header: Header | null = null;
  #image: Pixels | null = null;
  #rows = 0;
  #scansDrawn = 0;
  #warnings: Warning[] = [];

  /** @internal */
  constructor(codec: Codec, options?: DecodeOptions) {
    this.#codec = codec;
    this.#instance = codec.borrow();
    this.#attempt((instance) => instance.call("startStream", options));
  }

  /** Returns how many of the bytes it has taken: all, or those up to the picture's EOI. */
  feed(chunk: Uint8Array | ArrayBuffer): number {
    if (!asBytes(chunk)) throw invalid("the chunk must be a Uint8Array or an ArrayBuffer");
    return this.#advance("feedStream", chunk) ?? 0;
  }

  /** No more will come, so what is missing is damage. Throws if that is the whole picture. */
  close(): void {
    this.#advance("closeStream");
  }

  /** Null until it has arrived. */
  get header(): Header | null {
    return this.#header;
  }

  /** How many have been read in full. */
  get scans(): number {
    return this.#progress.scans;
  }

  get done(): boolean {
    return this.#progress.done;
  }

  /** Once it is done, the picture's length in bytes. */
  get size(): number {
    return this.#progress.size;
  }

  /** How many rows of the image are final. A file of several scans has none before its end. */
  get rows(): number {
    this.#catchUp();
    return this.#rows;
  }

  /** The picture so far, or null before the header. Rows to come are zeros. Asking again fills the same array further. */
  get image(): Pixels | null {
    this.#catchUp();
    return this.#image;
  }

  /** Complete once it is done. */
  get warnings(): Warning[] {
    this.#catchUp();
    return this.#warnings;
  }

  #attempt<T>(work: (instance: Instance) => T): T | undefined {
    if (this.#failure) throw this.#failure;
    try {
      return this.#instance && work(this.#instance);
    } catch (error) {
      this.#failure = error as Error;
      this.#release();
      throw error;
    }
  }

  #advance(name: string, chunk?: unknown): number | undefined {
    return this.#attempt((instance) => {
      const progress = instance.call(name, chunk) as Progress & { taken?: number };
      this.#take(progress, instance);
      if (progress.done) this.#catchUp();
      return progress.taken;
    });
  }

  #take(progress: Progress, instance: Instance): void {
    if (progress.height !== this.#progress.height) { // A DNL segment may correct it.
      this.#header = progress.height === 0 ? null : instance.call("streamHeader") as Header;
      this.#image = null;
    }
    const { height, scans, done, size } = progress;
    this.#progress = { height, scans, done, size };
  }

  #catchUp(): void {
    this.#attempt((instance) => {
      let picture = instance.call("streamPicture") as Picture;
      this.#take(picture, instance);
      if (picture.data.length === 0) picture = instance.call("streamPicture") as Picture; // Reading a header has moved the memory.
      const { data, format, rows, scans, warnings, done } = picture;
      this.#warnings = warnings;
      if (!this.#header) return;
      const { width, height } = this.#header;
      if (this.#image?.data.length !== data.length) { // There is none yet, or the caller has transferred it.
        this.#image = { data: allocating(() => new Uint8ClampedArray(data.length)), width, height, format };
        this.#rows = this.#scansDrawn = 0;
      }
      const rowSize = data.length / height;
      const end = rows === 0 && scans !== this.#scansDrawn ? height : rows;
      this.#image.data.set(data.subarray(this.#rows * rowSize, end * rowSize), this.#rows * rowSize);
      this.#rows = rows;
      this.#scansDrawn = scans;
      if (done) this.#release();
    });
  }

  #release(): void {
    const instance = this.#instance;
    this.#instance = undefined;
    if (!instance || instance.isBroken) return;
    instance.call("endStream");
    this.#codec.giveBack(instance);
  }
}
