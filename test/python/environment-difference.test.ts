import { expect, it } from "vitest";
import { environmentDifference } from "../../src/repo/python/environment-difference.ts";
import { applyModifications } from "../../src/shell/apply.ts";

const before = { PATH: "/b:/gone:/c", OLD: "1", CC: "gcc" };
const after = { PATH: "/a1:/a2:/b:/c:/d", NEW_PATH: "/x:/y", CC: "icc" };

it("leads from one environment to the other", () => {
  expect(applyModifications(before, environmentDifference(before, after))).toEqual(after);
});

it("adds to search paths rather than replacing them", () => {
  const elsewhere = { PATH: "/mine", NEW_PATH: "/z" };
  expect(applyModifications(elsewhere, environmentDifference(before, after))).toEqual({
    PATH: "/a1:/a2:/mine:/d",
    NEW_PATH: "/x:/y:/z",
    CC: "icc",
  });
});
