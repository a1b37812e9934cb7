import { commonStart } from "../../elf/path-map.ts";

/** `names` are distinct. */
function branches(names: readonly string[]): string {
  const start = commonStart(names);
  if (names.length <= 1) return start;
  const rests = names.map((name) => name.slice(start.length));
  const initials = new Set(rests.filter(Boolean).map((rest) => rest[0]));
  const choices = [...initials].map((one) => branches(rests.filter((rest) => rest[0] === one)));
  return `${start}(${choices.join("|")})${rests.includes("") ? "?" : ""}`;
}

/**
 * A regular expression for these names in a suppression file. It is a tree of their common starts,
 * since the time and memory that glibc needs for a flat list grow with the square of its length.
 */
export function namesPattern(names: readonly string[]): string {
  // The file's syntax gives most punctuation a meaning. Matching too much is harmless.
  return `^${branches([...new Set(names.map((name) => name.replace(/\W/g, ".")))])}$`;
}
