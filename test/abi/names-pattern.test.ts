import { expect, test } from "vitest";
import { namesPattern } from "../../src/abi/types/names-pattern.ts";

test.each([
  [[], "^$"],
  [["a$b", "a;b"], "^a.b$"],
  [["open", "open64", "openat", "opus", "read"], "^(op(en(64|at)?|us)|read)$"],
])("%j shares its starts", (names, pattern) => expect(namesPattern(names)).toBe(pattern));

test("it matches the names and no others", () => {
  const all = Array.from({ length: 3000 }, (_, index) => `f${index}`);
  const used = all.filter((_, index) => index % 7 === 0);
  const pattern = new RegExp(namesPattern(used));
  expect(all.filter((name) => pattern.test(name))).toEqual(used);
});
