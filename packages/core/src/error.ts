/** The stable codes of `KalmarError`. */
export type ErrorCode =
  | "bad-series"
  | "bad-model"
  | "bad-parameter"
  | "bad-option"
  | "bad-formula"
  | "bad-file"
  | "ambiguous-input"
  | "missing-input"
  | "not-stationary"
  | "off-grid"
  | "repeated-time"
  | "too-few-observations"
  | "degenerate-series"
  | "collinear"
  | "singular"
  | "unsupported"
  | "limit-exceeded"
  | "no-fit"
  | "aborted"
  | "unreachable";

/** What Kalmar throws for bad input: a stable `code`, and a message that names the cause and the way out. */
export class KalmarError extends Error {
  override readonly name = "KalmarError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string) {
    super(message);
    this.code = code;
  }

  /** A plug-in may bring its own copy of Kalmar, and `require` loads another than `import`. Their errors count too. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: a subclass is asked in the usual way
    if (this !== KalmarError) return super[Symbol.hasInstance](value);
    return (value as Error | null | undefined)?.name === "KalmarError";
  }
}
