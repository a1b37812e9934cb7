/* Runs the detection_test.yaml beside a recipe: made-up programs, and the externals to find in them. */
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { parseYaml } from "../../config/yaml/parse.ts";
import { itemsOf, nodeAt, toValue } from "../../config/yaml/tree.ts";
import { findExternals } from "../../repo/detection/find-externals.ts";
import type { Repositories } from "../../repo/repositories.ts";
import { parseSpec } from "../../spec/parse.ts";
import { isInside } from "../../store/prefix-files.ts";
import { messageOf } from "../../system/errors.ts";
import { readText } from "../../system/read-text.ts";
import type { RecipeAccess } from "../releases/version-sources.ts";
import { error, type Finding } from "./finding.ts";

interface DetectionTest {
  readonly layout?: readonly { executables?: readonly string[]; script?: string }[];
  readonly platforms?: readonly string[];
  readonly results?: readonly { spec: string; extra_attributes?: unknown }[];
}

export function detectionTestOf(repos: Repositories, name: string): string | undefined {
  const path = join(repos.recipeDirectory(name) ?? "/", "detection_test.yaml");
  return existsSync(path) ? path : undefined;
}

/** Whatever the spelling: 3_1 is 3.1, and a detected version may be written as exact. */
function isSame(a: { spec: string }, b: { spec: string }): boolean {
  const [left, right] = [a, b].map(({ spec }) => parseSpec(spec.replace("@=", "@")));
  return left.satisfies(right) && right.satisfies(left);
}

/** Text in `expected` is a regular expression. */
function matches(expected: unknown, found: unknown): boolean {
  if (typeof expected === "string")
    return typeof found === "string" && new RegExp(`^(?:${expected})`).test(found);
  if (typeof expected !== "object" || expected === null)
    return expected === undefined || expected === found;
  return Object.entries(expected).every(([key, value]) =>
    matches(value, (found as Record<string, unknown> | undefined)?.[key]),
  );
}

async function problemsOf(
  name: string,
  test: DetectionTest,
  root: string,
  { repos, variables }: RecipeAccess,
): Promise<string[]> {
  const paths = new Set<string>();
  for (const { executables = [], script = "" } of test.layout ?? []) {
    for (const file of executables.map((each) => join(root, each))) {
      if (!isInside(file, root)) return ["An executable lies outside the test's folder."];
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, `#!/bin/bash\n${script}\n`, { mode: 0o755 });
      paths.add(dirname(file));
    }
  }
  const found = await findExternals(repos, [name], { variables, paths: [...paths] });
  const expected = test.results ?? [];
  return [
    ...expected.flatMap((result) => {
      const same = found.filter((each) => isSame(each, result));
      if (same.length === 0) return `"${result.spec}" is not detected.`;
      if (same.some((each) => matches(result.extra_attributes, each.extraAttributes))) return [];
      return `"${result.spec}" has the extra attributes ${JSON.stringify(same[0].extraAttributes ?? {})}.`;
    }),
    ...found
      .filter((each) => !expected.some((result) => isSame(each, result)))
      .map(({ spec }) => `"${spec}" is detected, but not expected.`),
  ];
}

export async function auditDetection(name: string, access: RecipeAccess): Promise<Finding[]> {
  const file = detectionTestOf(access.repos, name);
  if (file === undefined) return [];
  const findings: Finding[] = [];
  for (const node of itemsOf(nodeAt(parseYaml(readText(file), file), ["paths"]))) {
    const test = toValue(node) as DetectionTest | null;
    if (!test || test.platforms?.includes(access.host.platform) === false) continue;
    const root = mkdtempSync(join(tmpdir(), "tspack-detection-"));
    const problems = await problemsOf(name, test, root, access)
      .catch((thrown: unknown) => [`The test cannot run: ${messageOf(thrown)}`])
      .finally(() => rmSync(root, { recursive: true, force: true }));
    const source = { file, line: node.line };
    for (const problem of problems)
      findings.push({ ...error(problem), check: "PKG-EXTERNALS", package: name, source });
  }
  return findings;
}
