export type Verdict = "safe" | "unknown" | "unsafe";

/** Stable: programs may match on it. */
export type EvidenceKind =
  | "missing-library"
  | "soname"
  | "missing-version"
  | "missing-symbol"
  | "changed-symbol"
  | "other-provider"
  | "changed-type"
  | "changed-constant"
  | "changed-header"
  | "static-code"
  | "not-checked";

/** One reason not to call a replacement safe. */
export interface Evidence {
  readonly kind: EvidenceKind;
  readonly verdict: "unsafe" | "unknown";
  readonly message: string;
  /** Further lines, such as abidiff's account of a change. */
  readonly details?: readonly string[];
}

/** How far a library was compared with its replacement. */
export interface ComparedLibrary {
  readonly original: string;
  readonly replacement: string;
  /** How many of its symbols count as used. */
  readonly symbols: number;
  /** "identical" files need no comparing. "types" are those of debug information, and "headers" stand in for that. */
  readonly depth: "symbols" | "headers" | "types" | "identical";
}

/** Plain data, as `abi check --json` prints it. */
export interface Prediction {
  readonly verdict: Verdict;
  /** The worst first. It is empty exactly when the verdict is "safe". */
  readonly evidence: readonly Evidence[];
  readonly libraries: readonly ComparedLibrary[];
}

type Finding = (kind: EvidenceKind, message: string, details?: readonly string[]) => Evidence;

const finding =
  (verdict: Evidence["verdict"]): Finding =>
  (kind, message, details) => ({ kind, verdict, message, ...(details?.length ? { details } : {}) });

export const unsafe = finding("unsafe");
export const unknown = finding("unknown");

export function predictionFrom(
  found: readonly Evidence[],
  libraries: readonly ComparedLibrary[],
): Prediction {
  const sorted = ["unsafe", "unknown"].flatMap((one) =>
    found.filter(({ verdict }) => verdict === one),
  );
  const seen = new Set<string>();
  const evidence = sorted.filter(({ message }) => !seen.has(message) && seen.add(message));
  return { verdict: evidence.at(0)?.verdict ?? "safe", evidence, libraries };
}

/** "a, b, c and 4 more". */
export function someOf(names: readonly string[], limit = 3): string {
  const rest = names.length - limit;
  return names.slice(0, limit).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
}
