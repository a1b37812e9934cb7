import { describe, expect, it } from "vitest";
import { guessName } from "../../src/packaging/guess-name.ts";
import { releasePattern } from "../../src/packaging/releases/release-pattern.ts";
import { templateOfUrl, versionInUrl } from "../../src/recipe/url-version.ts";

describe("an address", () => {
  it.each([
    ["tool-%.tar.gz", "tool", "1.2.3"],
    ["r/%/m4-%.tar.xz", "m4", "1.4.17"],
    ["me/Big_Tool/archive/refs/tags/v%.tar.gz", "big-tool", "2.0-rc1"],
    ["group/sub/tool/-/archive/v%/tool-v%.tar.bz2", "tool", "0.3"],
    ["3proxy-%.tgz", "3proxy", "0.8.13"],
    ["boost_%.tar.bz2", "boost", "1_55_0"],
    ["V8_%.tar.gz", "v8", "5.0.0"],
    ["XML_%.tar.gz", "xml", "3.98-1.4"],
    ["nauty%.tar.gz", "nauty", "26r7"],
    ["icu4c-%-src.tgz", "icu4c", "57_1"],
    ["tool-%-linux-x86_64.zip", "tool", "4.1b"],
    ["pip-%-py3-none-any.whl", "pip", "23.0"],
    ["get.php?file=tool-%.tar.gz", "tool", "1.7.1"],
    ["me/tool/releases/download/v%/tool", "tool", "0.20.1"],
    ["tool/v%.tar.gz", "tool", "1.0"],
    ["x2/tool_%.tar.bz2", "tool", "2"],
    ["tool-%/tool-%-bin-scala_2.12.tgz", "tool", "1.20.0"],
    ["tool-linux-sbsa/tool-%-archive.tar.xz", "tool", "0.1.0"],
    ["v%/tool-x86_64-unknown-linux-gnu.zip", "tool", "2.4.2"],
    ["2.0/tool-%.tar.gz", "tool", "2.0-rc1"],
    ["tool-%.tar.zst", "tool", "1.0"],
  ])("%s gives its name and version", (path, name, version) => {
    const template = `http://127.0.0.1:1/${path.replaceAll("%", "{version}")}`;
    const url = template.replaceAll("{version}", version);
    expect(versionInUrl(url)).toBe(version);
    expect(guessName(url, version)).toBe(name);
    expect(templateOfUrl(url, version)).toBe(template);
  });

  it.each([
    ["y-cruncher%20v0.7.10-static.tar.gz", "0.7.10"],
    ["0.98-cluster_only.tar.gz", "0.98"],
    ["file.php?id=3454&sid=3dfae182", undefined],
    ["Tool_V0.0.7.tar.gz", "0.7"],
  ])("%s has the version that its recipe declares for Spack", (name, version) => {
    expect(versionInUrl(`http://127.0.0.1/${name}`)).toBe(version);
  });

  it("may have neither", () => {
    expect(versionInUrl("http://127.0.0.1:8080/download.tar.gz")).toBeUndefined();
    expect(guessName("http://127.0.0.1/1.0.tar.gz", "1.0")).toBeUndefined();
  });
});

describe("the pattern of a release", () => {
  const site = "http://127.0.0.1/pub";

  it("takes other releases, and nothing that merely lies beside them", () => {
    const { versionOf } = releasePattern(`${site}/tool-1.0.tar.gz`)!;
    const names = ["tool-2.1rc1.tar.gz", "tool-1.10.tar.gz#sha256=00", "tool-1.1.tar.gz/download"];
    expect(names.map((name) => versionOf(`${site}/${name}`))).toEqual(["2.1rc1", "1.10", "1.1"]);
    const others = [
      "tool-1.1.tar.gz.sig",
      "tool-1.1-docs.tar.gz",
      "tool-data-1.1.tar.gz",
      "mytool-1.1.tar.gz",
      "tool-latest.tar.gz",
    ];
    expect(others.filter((name) => versionOf(`${site}/${name}`))).toEqual([]);
  });

  it("spells versions as the recipe does", () => {
    const { versionOf } = releasePattern(`${site}/tool_1_2.tgz`, "1.2")!;
    expect(versionOf(`${site}/tool_1_3.tgz`)).toBe("1.3");
  });

  it.each([
    ["me/tool/archive/refs/tags/v1.0.tar.gz", "me/tool/releases"],
    ["a/b/tool/-/archive/1.0/tool-1.0.tar.gz", "a/b/tool/-/tags"],
    ["src/contrib/zoo_1.8-2.tar.gz", "src/contrib/Archive/zoo/"],
    ["pub/v3.1/tool-3.1.4.tar.gz", "pub/"],
  ])("looks for the siblings of %s in %s", (path, page) => {
    const { pages } = releasePattern(`http://127.0.0.1/${path}`)!;
    expect(pages.map(({ url }) => url)).toContain(`http://127.0.0.1/${page}`);
  });
});
