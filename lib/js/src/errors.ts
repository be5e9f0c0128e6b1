/** Later releases may add codes. */
export type ErrorCode =
  | "invalid-argument" | "not-jpeg" | "truncated" | "corrupt" | "unsupported" | "limit-exceeded"
  | "unreachable-target" | "not-lossless" | "cancelled" | "out-of-memory" | "not-loaded";

export interface Failure {
  message: string;
  code: ErrorCode;
  id?: string;
  offset?: number;
}

/** A file cannot be used, or an argument is wrong. The wording may change, so match on `code` or `id`. */
export class JfifError extends Error {
  override readonly name = "JfifError";
  readonly code: ErrorCode;
  /** A narrower name for the cause, such as "too-many-pixels". */
  readonly id: string;
  /** Where in the file the fault lies, or 0 when it is not about a place. */
  readonly offset: number;

  constructor({ message, code, id = code, offset = 0 }: Failure, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
    this.id = id;
    this.offset = offset;
    // Until its stack is read, V8 lets an error hold its frames' objects, and so an instance's whole memory.
    for (const error of [this, options?.cause]) if (error instanceof Error) Reflect.get(error, "stack");
  }
}

export function invalid(message: string): JfifError {
  return new JfifError({ message, code: "invalid-argument" });
}

/** Engines throw a RangeError for an array or a memory that they cannot allocate. */
export function allocating<T>(allocate: () => T): T {
  try {
    return allocate();
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    throw new JfifError({ message: "there is not enough memory", code: "out-of-memory" }, { cause });
  }
}
