import { TspackError } from "../system/errors.ts";

/** Names that are newer than any number, oldest first. */
const DEVELOP_NAMES = ["stable", "nightly", "trunk", "head", "master", "main", "develop"];
const STAGES = ["alpha", "beta", "rc", "final"];
const FINAL = STAGES.indexOf("final");

const VALID = /^[\w.-]+$/;
const SEGMENT = /\d+|[a-zA-Z]+/g;
const GIT_VERSION = /^(?:git\.|[0-9a-fA-F]{40}$|.+=)/;
const COMMIT = /^[0-9a-fA-F]{40}$/;

// A sort key is a string whose plain order is the order of versions. Each segment opens with
// one of these marks, and all of them sort below letters and digits.
const GIT_REF = "\x00";
const STAGE = "\x01";
const WORD = "\x02";
const NUMBER = "\x03";
const DEVELOP = "\x04";
/** Sort keys below and above those of all versions. */
export const LOWEST_KEY = "";
export const HIGHEST_KEY = "\x05";

const isNumeric = (segment: string): boolean => segment.charCodeAt(0) <= 57;

function segmentKey(segment: string): string {
  if (isNumeric(segment)) {
    const digits = segment.charCodeAt(0) === 48 ? segment.replace(/^0+/, "") : segment;
    return NUMBER + String.fromCharCode(digits.length) + digits;
  }
  const rank = DEVELOP_NAMES.indexOf(segment);
  return rank < 0 ? WORD + segment : DEVELOP + rank;
}

function followingSegmentKey(segment: string): string {
  if (isNumeric(segment)) {
    return segmentKey(String(segment.length < 16 ? Number(segment) + 1 : BigInt(segment) + 1n));
  }
  const rank = DEVELOP_NAMES.indexOf(segment);
  if (rank >= 0) return DEVELOP + (rank + 1);
  if (segment.endsWith("z")) return `${WORD}${segment}A`;
  const last = segment.charCodeAt(segment.length - 1);
  return WORD + segment.slice(0, -1) + String.fromCharCode(last + 1);
}

/** How many segments come before a closing "rc1" or "beta". */
function releaseLength(segments: readonly string[]): number {
  const count = segments.length;
  if (count < 2) return count;
  if (!isNumeric(segments[count - 1])) {
    return STAGES.includes(segments[count - 1]) ? count - 1 : count;
  }
  return count > 2 && STAGES.includes(segments[count - 2]) ? count - 2 : count;
}

function segmentsOf(text: string, whole: string): string[] {
  const segments = VALID.test(text) ? text.match(SEGMENT) : null;
  if (segments) return segments;
  throw new TspackError("INVALID_VERSION", `"${whole}" is not a version`, {
    hint: "A version is made of letters and digits, separated by '.', '-' or '_'.",
  });
}

/** One version: `1.2.3`, `2.0rc1`, `develop`, or a git ref such as `git.main=1.2`. */
export class Version {
  /** Equal versions have equal keys, and `<` on keys is the order of versions. */
  readonly sortKey: string;
  /** The branch, tag or commit of a git version. */
  readonly gitRef: string | undefined;
  /** The version that a git ref counts as: the 1.2 of `git.main=1.2`. */
  readonly assignedVersion: Version | undefined;
  private readonly text: string;
  private readonly segments: readonly string[];
  private readonly releaseLength: number;

  private constructor(text: string, segments: string[], gitRef?: string, assigned?: Version) {
    this.text = text;
    this.segments = segments;
    this.releaseLength = releaseLength(segments);
    this.gitRef = gitRef;
    this.assignedVersion = assigned;
    let key = this.releaseKey(this.releaseLength) + STAGE + this.stage;
    if (segments.length - this.releaseLength === 2)
      key += segmentKey(segments[segments.length - 1]);
    this.sortKey = gitRef === undefined ? key : key + GIT_REF + gitRef;
  }

  static parse(text: string): Version {
    if (!GIT_VERSION.test(text)) return Version.parseRelease(text);
    const [, gitRef, assignedText] = /^(?:git\.)?([^=]*)(?:=(.*))?$/s.exec(text) ?? [];
    segmentsOf(gitRef.replaceAll("/", "-"), text);
    if (assignedText === undefined) return new Version(text, ["0"], gitRef);
    const assigned = Version.parseRelease(assignedText);
    return new Version(text, [...assigned.segments], gitRef, assigned);
  }

  /** Like `parse`, but never takes the text for a git ref. */
  static parseRelease(text: string): Version {
    return new Version(text, segmentsOf(text, text));
  }

  /** The numbers and words before any prerelease suffix. */
  get components(): readonly (number | string)[] {
    return this.segments
      .slice(0, this.releaseLength)
      .map((segment) => (isNumeric(segment) ? Number(segment) : segment));
  }

  get isDevelop(): boolean {
    return this.segments.some((segment) => DEVELOP_NAMES.includes(segment));
  }

  get isPrerelease(): boolean {
    return this.stage !== FINAL;
  }

  get isGit(): boolean {
    return this.gitRef !== undefined;
  }

  /** Whether the git ref is a full commit hash. */
  get isCommit(): boolean {
    return COMMIT.test(this.gitRef ?? "");
  }

  /** The first sort key that a range ending in this version leaves out: that of 1.3, for 1.2. */
  get rangeLimitKey(): string {
    const { segments, releaseLength: length } = this;
    const last = segments[segments.length - 1];
    if (this.isPrerelease) {
      const next = segments.length - length === 2 ? followingSegmentKey(last) : segmentKey("0");
      return this.releaseKey(length) + STAGE + this.stage + next;
    }
    return this.releaseKey(length - 1) + followingSegmentKey(segments[length - 1]) + STAGE + FINAL;
  }

  compare(other: Version): number {
    return this.sortKey < other.sortKey ? -1 : this.sortKey === other.sortKey ? 0 : 1;
  }

  equals(other: Version): boolean {
    return this.sortKey === other.sortKey;
  }

  /** The first `count` components; a negative count drops that many from the end. */
  upTo(count: number): Version {
    const kept = this.segments.slice(0, this.releaseLength).slice(0, count).length;
    const text = this.isGit ? (this.assignedVersion?.text ?? "0") : this.text;
    const last = [...text.matchAll(SEGMENT)][Math.max(kept, 1) - 1];
    return Version.parseRelease(text.slice(0, last.index + last[0].length));
  }

  /** The text with every separator replaced: "1_2_3" for "_", "123" for "". */
  joinedBy(separator: string): string {
    return (this.assignedVersion ?? this).text.replace(/[._-]/g, separator);
  }

  toString(): string {
    return this.text;
  }

  toJSON(): string {
    return this.text;
  }

  private get stage(): number {
    const { segments, releaseLength: length } = this;
    return length === segments.length ? FINAL : STAGES.indexOf(segments[length]);
  }

  private releaseKey(length: number): string {
    let key = "";
    for (let index = 0; index < length; index++) key += segmentKey(this.segments[index]);
    return key;
  }
}

/** Negative when `a` is older than `b`, zero when they are the same version, else positive. */
export function compareVersions(a: string, b: string): number {
  return Version.parse(a).compare(Version.parse(b));
}
