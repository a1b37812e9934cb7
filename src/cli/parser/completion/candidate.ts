export interface Candidate {
  /** A whole word. Those that do not start with what is typed are dropped later. */
  readonly text: string;
  readonly about?: string;
}

/** The shell is better at the names of files. */
export type Candidates = readonly Candidate[] | "files";

export const plain = (texts: Iterable<string>): Candidate[] => [...texts].map((text) => ({ text }));

export const withPrefix = (prefix: string, candidates: readonly Candidate[]): Candidate[] =>
  candidates.map(({ text, about }) => ({ text: prefix + text, about }));
