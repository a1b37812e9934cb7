import { distance } from "fastest-levenshtein";

const MOST_SUGGESTIONS = 3;

const letters = (word: string): string => [...word].sort().join("");

/** The edit distance, but with two letters swapped as one slip. */
function typingDistance(typed: string, meant: string): number {
  const edits = distance(typed, meant);
  return edits === 2 && letters(typed) === letters(meant) ? 1 : edits;
}

/** The candidates that `word` is most likely a misspelling of, closest first. */
function closestMatches(word: string, candidates: Iterable<string>): string[] {
  const lower = word.toLowerCase();
  const tolerance = word.length < 6 ? 1 : word.length < 11 ? 2 : 3;
  const scored = [...new Set(candidates)]
    .map((candidate) => ({ candidate, cost: typingDistance(lower, candidate.toLowerCase()) }))
    .filter(({ cost }) => cost <= tolerance)
    .sort((a, b) => a.cost - b.cost || (a.candidate < b.candidate ? -1 : 1));
  return scored
    .filter(({ cost }) => cost === scored[0].cost)
    .slice(0, MOST_SUGGESTIONS)
    .map(({ candidate }) => candidate);
}

/** "Did you mean a or b?", or nothing when no candidate is close. */
export function didYouMean(word: string, candidates: Iterable<string>): string | undefined {
  const matches = closestMatches(word, candidates);
  return matches.length === 0 ? undefined : `Did you mean ${matches.join(" or ")}?`;
}
