/** Far above real use. They bound the time and memory that any text can cost: see docs/limits.md. */
export const SPEC_LIMITS = {
  length: 200_000,
  edges: 1_000,
  /** Of `when=` within `when=`. */
  nesting: 4,
  /** Comparing two lists takes the product of their lengths. */
  versionRanges: 1_000,
  versionLength: 1_000,
};
