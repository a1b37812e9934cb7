import { describe, expect, it } from "vitest";
import { VersionSet } from "../../src/spec/version-set.ts";
import { compareVersions, Version } from "../../src/spec/version.ts";

describe("versions", () => {
  it("are ordered", () => {
    const ascending = `next 1.0alpha 1.0beta2 1.0rc1 1.0rc10 1.0 git.x=1.0 1.0a 1.0.0 1.9 1.10
      9007199254740992 9007199254740993 stable master main develop develop.1`.split(/\s+/);
    expect(ascending.toReversed().sort(compareVersions)).toEqual(ascending);
    expect(compareVersions("1.02", "1_2")).toBe(0);
  });

  it("give their parts", () => {
    const version = Version.parse("2021.04-b_rc1");
    expect(version.components).toEqual([2021, 4, "b"]);
    expect([2, 9, -1].map((count) => `${version.upTo(count)}`)).toEqual([
      "2021.04",
      "2021.04-b",
      "2021.04",
    ]);
    expect(version).toMatchObject({ isPrerelease: true, isDevelop: false, isGit: false });
    expect(Version.parse("git.fix/x=main")).toMatchObject({ gitRef: "fix/x", isDevelop: true });
    expect(Version.parse(`${"a".repeat(40)}=1`).isCommit).toBe(true);
  });

  it.each(["", "1 2", "1/2", "...", "git.", "git.a=", "a=b=c", "1:2"])("refuse %j", (text) => {
    expect(() => Version.parse(text)).toThrow("is not a version");
  });
});

describe("version sets", () => {
  it.each([
    ["1.2", "1.2.9", true],
    ["=1.2", "1.2.9", false],
    ["1.2:", "1.2rc1", false],
    [":1.2", "1.2.99", true],
    ["2.5.0:2", "2.4.0", false],
    ["2.5.0:2", "2.9", true],
    ["2.5.0:2", "3", false],
    ["1:", "develop", true],
    ["1.2", "git.x=1.2", true],
    ["=1.2", "git.x=1.2", false],
    ["git.x", "git.x=1.2", true],
    ["git.x", "git.y=1.2", false],
    ["git.x", "0", false],
    [":5", "git.x", false],
  ])("@%s holding %s is %s", (set, version, expected) => {
    expect(VersionSet.parse(set).contains(Version.parse(version))).toBe(expected);
  });

  it("let a git ref without a version be in any range", () => {
    expect(`${VersionSet.parse("1.2:").intersection(VersionSet.parse("git.x"))}`).toBe("git.x");
  });

  it("tell an exact version from a range", () => {
    const [exact, range] = [VersionSet.parse("=1.2"), VersionSet.parse("1.2")];
    expect([exact.concrete, range.concrete, range.concreteRangeAsVersion].map(String)).toEqual([
      "1.2",
      "undefined",
      "1.2",
    ]);
    expect(VersionSet.parse(":1,3,5:7").endpoints().map(String)).toEqual(["1", "3", "5", "7"]);
  });
});
