/** A place in a user's file, or a description such as "command line" when `line` is absent. */
export interface SourceLocation {
  readonly file: string;
  readonly line?: number;
}

export interface ErrorDetails {
  /** What to do about it. */
  readonly hint?: string;
  readonly source?: SourceLocation;
  /** 1 unless given; 2 is for wrong usage. */
  readonly exitCode?: number;
  readonly cause?: unknown;
}

/** Every failure that is not a bug in tspack. It is shown without a stack trace. */
export class TspackError extends Error {
  /** Stable, in UPPER_SNAKE_CASE: programs may match on it. */
  readonly code: string;
  readonly hint: string | undefined;
  readonly source: SourceLocation | undefined;
  readonly exitCode: number;

  constructor(code: string, message: string, details: ErrorDetails = {}) {
    super(message, { cause: details.cause });
    this.name = "TspackError";
    this.code = code;
    this.hint = details.hint;
    this.source = details.source;
    this.exitCode = details.exitCode ?? 1;
  }

  /** The same error at `source`, unless it knows its own place. */
  at(source: SourceLocation | undefined): TspackError {
    const { code, message, hint } = this;
    return this.source ? this : new TspackError(code, message, { hint, source, cause: this });
  }
}

/** Receives what the user should know but need not stop for. Lower layers never print. */
export type Warn = (message: string) => void;

export function usageError(message: string, hint?: string): TspackError {
  return new TspackError("USAGE", message, { hint, exitCode: 2 });
}

/** Runs `work`, and gives `source` to any refusal that does not know its own place. */
export function citing<Result>(source: SourceLocation | undefined, work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    throw cause instanceof TspackError ? cause.at(source) : cause;
  }
}

export function formatLocation({ file, line }: SourceLocation): string {
  return line === undefined ? file : `${file}:${line}`;
}

/** Whether `error` came from the operating system with one of these codes, such as "ENOENT". */
export function hasErrorCode(error: unknown, ...codes: string[]): boolean {
  return codes.includes((error as NodeJS.ErrnoException | undefined)?.code ?? "");
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
