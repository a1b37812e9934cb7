import { TspackError } from "../system/errors.ts";
import { SPEC_LIMITS } from "./limits.ts";

/** Names that are newer than any number, oldest first. */
const DEVELOP_NAMES = ["stable", "nightly", "trunk", "head", "master", "main", "develop"];
const STAGES = ["alpha", "beta", "rc", "final"];
const FINAL = STAGES.indexOf("final");

const VALID = /^[_.-]*[a-zA-Z0-9][\w.-]*$/;
const DOTTED_NUMBERS = /^(?:0|[1-9]\d{0,9})(?:\.(?:0|[1-9]\d{0,9}))*$/;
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
const RELEASED = STAGE + FINAL;
/** Sort keys below and above those of all versions. */
export const LOWEST_KEY = "";
export const HIGHEST_KEY = "\x05";

/** Longer numbers are greater, so the length comes first; the offset keeps it clear of the marks. */
const numberMark = (length: number): string => NUMBER + String.fromCharCode(length + 32);

const isNumeric = (segment: string): boolean => segment.charCodeAt(0) <= 57;

function segmentKey(segment: string): string {
  if (isNumeric(segment)) {
    const digits = segment.charCodeAt(0) === 48 ? segment.replace(/^0+(?=.)/, "") : segment;
    return numberMark(digits.length) + digits;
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

const keyOf = (segments: readonly string[]): string => segments.map(segmentKey).join("");

/** The key of a plain 1.2.3, with `step` added to its last number. Most versions come this way. */
function dottedNumbersKey(text: string, step: 0 | 1): string {
  let key = "";
  let start = 0;
  for (let dot = text.indexOf("."); dot >= 0; dot = text.indexOf(".", start)) {
    key += numberMark(dot - start) + text.slice(start, dot);
    start = dot + 1;
  }
  const last = step === 0 ? text.slice(start) : String(Number(text.slice(start)) + 1);
  return key + numberMark(last.length) + last + RELEASED;
}

/** Splits 1.2rc3 into the release 1.2, the stage "rc" and the number 3. */
function partsOf(text: string): { release: string[]; stage: number; number?: string } {
  const segments = text.match(SEGMENT) ?? [];
  const numbered = isNumeric(segments[segments.length - 1]);
  const at = segments.length - (numbered ? 2 : 1);
  const stage = at > 0 ? STAGES.indexOf(segments[at]) : -1;
  if (stage < 0) return { release: segments, stage: FINAL };
  return { release: segments.slice(0, at), stage, number: segments[at + 1] };
}

function invalidVersion(text: string): TspackError {
  const { versionLength } = SPEC_LIMITS;
  if (text.length > versionLength) {
    return new TspackError(
      "INVALID_VERSION",
      `a version can have at most ${versionLength} characters`,
    );
  }
  return new TspackError("INVALID_VERSION", `"${text}" is not a version`, {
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

  private constructor(text: string, sortKey: string, gitRef?: string, assigned?: Version) {
    this.text = text;
    this.sortKey = sortKey;
    this.gitRef = gitRef;
    this.assignedVersion = assigned;
  }

  static parse(text: string): Version {
    if (text.length > SPEC_LIMITS.versionLength) throw invalidVersion(text);
    if (!GIT_VERSION.test(text)) return Version.parseRelease(text);
    const [, gitRef, assignedText] = /^(?:git\.)?([^=]*)(?:=(.*))?$/s.exec(text) ?? [];
    if (!VALID.test(gitRef.replaceAll("/", "-"))) throw invalidVersion(text);
    const release = Version.parseRelease(assignedText ?? "0");
    const assigned = assignedText === undefined ? undefined : release;
    return new Version(text, release.sortKey + GIT_REF + gitRef, gitRef, assigned);
  }

  /** Like `parse`, but never takes the text for a git ref. */
  static parseRelease(text: string): Version {
    if (text.length > SPEC_LIMITS.versionLength) throw invalidVersion(text);
    if (DOTTED_NUMBERS.test(text)) return new Version(text, dottedNumbersKey(text, 0));
    if (!VALID.test(text)) throw invalidVersion(text);
    const { release, stage, number } = partsOf(text);
    return new Version(text, keyOf(release) + STAGE + stage + (number ? segmentKey(number) : ""));
  }

  /** The numbers and words before any prerelease suffix. */
  get components(): readonly (number | string)[] {
    const { release } = partsOf(this.releaseText);
    return release.map((segment) => (isNumeric(segment) ? Number(segment) : segment));
  }

  get isDevelop(): boolean {
    return this.sortKey.lastIndexOf(DEVELOP, this.sortKey.indexOf(STAGE)) >= 0;
  }

  get isPrerelease(): boolean {
    return this.sortKey[this.sortKey.indexOf(STAGE) + 1] !== String(FINAL);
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
    if (DOTTED_NUMBERS.test(this.text)) return dottedNumbersKey(this.text, 1);
    const { release, stage, number } = partsOf(this.releaseText);
    if (stage !== FINAL) {
      return (
        keyOf(release) + STAGE + stage + (number ? followingSegmentKey(number) : segmentKey("0"))
      );
    }
    return (
      keyOf(release.slice(0, -1)) + followingSegmentKey(release[release.length - 1]) + RELEASED
    );
  }

  compare(other: Version): number {
    return this.sortKey < other.sortKey ? -1 : this.sortKey === other.sortKey ? 0 : 1;
  }

  equals(other: Version): boolean {
    return this.sortKey === other.sortKey;
  }

  /** The first `count` components; a negative count drops that many from the end. */
  upTo(count: number): Version {
    const text = this.releaseText;
    const kept = partsOf(text).release.slice(0, count).length;
    const last = [...text.matchAll(SEGMENT)][Math.max(kept, 1) - 1];
    return Version.parseRelease(text.slice(0, last.index + last[0].length));
  }

  /** The text with every separator replaced: "1_2_3" for "_", "123" for "". */
  joinedBy(separator: string): string {
    return this.releaseText.replace(/[._-]/g, separator);
  }

  toString(): string {
    return this.text;
  }

  toJSON(): string {
    return this.text;
  }

  /** A git ref counts as the version assigned to it, and as 0 until it has one. */
  private get releaseText(): string {
    return this.isGit ? (this.assignedVersion?.text ?? "0") : this.text;
  }
}

/** Negative when `a` is older than `b`, zero when they are the same version, else positive. */
export function compareVersions(a: string, b: string): number {
  return Version.parse(a).compare(Version.parse(b));
}
