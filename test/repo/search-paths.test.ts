import { expect, test } from "vitest";
import { findOnPath } from "../../src/repo/detection/search-paths.ts";
import { temporaryDirectory } from "../support/temporary.ts";

test("a folder or a plain file earlier on PATH does not hide a program", () => {
  const root = temporaryDirectory({ "a/ccache/gcc": "", "b/ccache": "", "c/ccache": "#!/bin/sh" });
  const PATH = ["a", "b", "c"].map((name) => `${root}/${name}`).join(":");
  expect(findOnPath("ccache", { PATH })).toBe(`${root}/c/ccache`);
  expect(findOnPath(`${root}/c/ccache`, {})).toBe(`${root}/c/ccache`);
});
