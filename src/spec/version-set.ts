import { TspackError } from "../system/errors.ts";
import { SPEC_LIMITS } from "./limits.ts";
import { HIGHEST_KEY, LOWEST_KEY, Version } from "./version.ts";

/** The versions whose sort keys run from `start` up to, but not including, `limit`. */
export interface VersionRange {
  /** The ends as written; an open end is undefined. */
  readonly low: Version | undefined;
  readonly high: Version | undefined;
  /** `=1.2` or a git ref: that version alone, where the range `1.2` also holds 1.2.3. */
  readonly exact: boolean;
  readonly start: string;
  readonly limit: string;
}

function between(low: Version | undefined, high: Version | undefined): VersionRange {
  const start = low ? low.sortKey : LOWEST_KEY;
  return { low, high, exact: false, start, limit: high ? high.rangeLimitKey : HIGHEST_KEY };
}

function only(version: Version): VersionRange {
  const start = version.sortKey;
  return { low: version, high: version, exact: true, start, limit: `${start}\0` };
}

function spanning(first: VersionRange, last: VersionRange): VersionRange {
  return { low: first.low, high: last.high, exact: false, start: first.start, limit: last.limit };
}

function parseRange(text: string): VersionRange {
  const colon = text.indexOf(":");
  if (colon < 0) {
    if (text.startsWith("=")) return only(Version.parse(text.slice(1)));
    const version = Version.parse(text);
    return version.isGit ? only(version) : between(version, version);
  }
  const range = between(
    colon === 0 ? undefined : Version.parseRelease(text.slice(0, colon)),
    colon === text.length - 1 ? undefined : Version.parseRelease(text.slice(colon + 1)),
  );
  // Like Spack, let `1.3:1.2` pass although it is empty: published recipes have such conditions.
  if (range.start <= range.limit) return range;
  throw new TspackError("INVALID_VERSION", `${text} is an empty version range`, {
    hint: "Write the older version first.",
  });
}

/** Sorts ranges and joins those that overlap or touch. */
function normalize(ranges: VersionRange[]): VersionRange[] {
  ranges.sort((a, b) => (a.start === b.start ? +a.exact - +b.exact : a.start < b.start ? -1 : 1));
  const joined: VersionRange[] = [];
  for (const range of ranges) {
    const last = joined.at(-1);
    if (!last || range.start > last.limit || (range.exact && range.start === last.limit)) {
      joined.push(range);
    } else if (range.limit > last.limit) {
      joined[joined.length - 1] = spanning(last, range);
    }
  }
  return joined;
}

function rangeText({ low, high, exact }: VersionRange): string {
  if (low && exact) return low.isGit ? `${low}` : `=${low}`;
  return low && high && low.equals(high) ? `${low}` : `${low ?? ""}:${high ?? ""}`;
}

/** A git ref that has not been given a version yet, and so may turn out to be any. */
const isUnassigned = ({ low }: VersionRange): boolean =>
  low !== undefined && low.gitRef !== undefined && low.assignedVersion === undefined;

function covers(outer: VersionRange, inner: VersionRange): boolean {
  if (isUnassigned(outer)) return outer.low?.gitRef === inner.low?.gitRef;
  if (isUnassigned(inner)) return !outer.low && !outer.high;
  return outer.start <= inner.start && inner.limit <= outer.limit;
}

function overlap(a: VersionRange, b: VersionRange): VersionRange | undefined {
  if (covers(b, a)) return a;
  if (covers(a, b)) return b;
  if (isUnassigned(a)) return b.exact ? undefined : a;
  if (isUnassigned(b)) return a.exact ? undefined : b;
  const common = spanning(a.start >= b.start ? a : b, a.limit <= b.limit ? a : b);
  return common.start < common.limit ? common : undefined;
}

/** What follows `@` in a spec: ranges and exact versions, sorted and disjoint. */
export class VersionSet {
  static readonly any = new VersionSet([between(undefined, undefined)]);

  readonly ranges: readonly VersionRange[];
  readonly isAny: boolean;

  private constructor(ranges: readonly VersionRange[]) {
    this.ranges = ranges;
    this.isAny = ranges[0].low === undefined && ranges[0].high === undefined;
  }

  static parse(text: string): VersionSet {
    if (!text.includes(",")) return new VersionSet([parseRange(text.trim())]);
    const parts = text.split(",");
    if (parts.length > SPEC_LIMITS.versionRanges) {
      const message = `a list can have at most ${SPEC_LIMITS.versionRanges} versions`;
      throw new TspackError("INVALID_VERSION", message, { hint: "Use a range, such as 1.2:1.9." });
    }
    return new VersionSet(normalize(parts.map((part) => parseRange(part.trim()))));
  }

  static exactly(version: Version): VersionSet {
    return new VersionSet([only(version)]);
  }

  /** The version of `@=1.2` or of a git ref. */
  get concrete(): Version | undefined {
    return this.ranges.length === 1 && this.ranges[0].exact ? this.ranges[0].low : undefined;
  }

  /** Like `concrete`, but `@1.2` counts too. */
  get concreteRangeAsVersion(): Version | undefined {
    const { low, high } = this.ranges[0];
    return this.ranges.length === 1 && low && high && low.equals(high) ? low : undefined;
  }

  contains(version: Version): boolean {
    if (version.isGit) return this.ranges.some((range) => covers(range, only(version)));
    const key = version.sortKey;
    for (let index = 0; index < this.ranges.length; index++) {
      const range = this.ranges[index];
      if (key < range.limit) return key >= range.start;
    }
    return false;
  }

  /** Whether every version here is also in `other`. */
  satisfies(other: VersionSet): boolean {
    return this.ranges.every((inner) => other.ranges.some((outer) => covers(outer, inner)));
  }

  intersects(other: VersionSet): boolean {
    return this.ranges.some((a) => other.ranges.some((b) => overlap(a, b) !== undefined));
  }

  intersection(other: VersionSet): VersionSet | undefined {
    if (other.isAny) return this;
    if (this.isAny) return other;
    const common = this.ranges.flatMap((a) => other.ranges.flatMap((b) => overlap(a, b) ?? []));
    return common.length === 0 ? undefined : new VersionSet(normalize(common));
  }

  /** Every version that is written out in the set, in the order written. */
  endpoints(): Version[] {
    return this.ranges.flatMap(({ low, high }) =>
      low && high && low.equals(high) ? [low] : [low, high].filter((end) => end !== undefined),
    );
  }

  toString(): string {
    return this.ranges.length === 1
      ? rangeText(this.ranges[0])
      : this.ranges.map(rangeText).join(",");
  }
}
