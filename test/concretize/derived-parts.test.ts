import { expect, test } from "vitest";
import { requireDerivedParts } from "../../src/operations/concretize/check-answer.ts";
import { parseSpec } from "../../src/spec/parse.ts";
import { makeNode } from "../support/installed.ts";

const lib = makeNode("lib", {}, { patches: ["3f9a".padEnd(64, "0")] });
const app = makeNode("app", { l: [makeNode("middle", { bl: [lib] })] });
const check = (request: string) => () => requireDerivedParts(parseSpec(request), app);

test.each(["app ^lib patches=3f9", "app ^[deptypes=link] lib"])("%s is met", (request) => {
  expect(check(request)).not.toThrow();
});

test.each([
  ["app patches=3f9", "app@1.0 has no patch 3f9."],
  ["app ^lib patches=3f9,abc", "lib@1.0 has no patch abc."],
  ["app ^[deptypes=run] lib", "lib is nobody's run dependency."],
])("%s is refused", (request, reason) => {
  expect(check(request)).toThrow(reason);
});
