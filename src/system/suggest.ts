import { distance } from "fastest-levenshtein";

/** The candidates that `word` is most likely a misspelling of, closest first. */
export function closestMatches(word: string, candidates: Iterable<string>, limit = 3): string[] {
  const lower = word.toLowerCase();
  const tolerance = word.length < 4 ? 1 : word.length < 10 ? 2 : 3;
  const scored = [...new Set(candidates)]
    .map((candidate) => ({ candidate, cost: distance(lower, candidate.toLowerCase()) }))
    .filter(({ cost }) => cost <= tolerance)
    .sort((a, b) => a.cost - b.cost || (a.candidate < b.candidate ? -1 : 1));
  return scored
    .filter(({ cost }) => cost === scored[0].cost)
    .slice(0, limit)
    .map(({ candidate }) => candidate);
}

/** "Did you mean a or b?", or nothing when no candidate is close. */
export function didYouMean(word: string, candidates: Iterable<string>): string | undefined {
  const matches = closestMatches(word, candidates);
  return matches.length === 0 ? undefined : `Did you mean ${matches.join(" or ")}?`;
}
