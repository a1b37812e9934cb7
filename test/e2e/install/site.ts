import { existsSync, readFileSync } from "node:fs";
import { expect } from "vitest";
import type { Sandbox } from "../../support/sandbox.ts";
import { temporarySandbox } from "../../support/temporary.ts";

/** A recipe whose install phase is a shell script, with the prefix as $1. `more` is source code. */
export function scripted(script: string, fields: object = {}, more = ""): string {
  const hasSources = ["url", "git", "directory"].some((key) => key in fields);
  return `import { genericPackage } from "tspack/recipe";
export default genericPackage({
  ...${JSON.stringify({ hasCode: hasSources, versions: [{ version: "1.0" }], ...fields })},
  install: ({ run, prefix }) => run("sh", ["-ec", ${JSON.stringify(script)}, "sh", prefix]),
  ${more}
});`;
}

export const SITE_FILES = {
  "repo/repo.yaml": "repo:\n  namespace: site\n",
  ".spack/repos.yaml": "repos::\n  site: ../repo\n",
  ".spack/mirrors.yaml": "mirrors::\n  local: ../mirror\n",
};

/** A user with a repository of these recipes, and no mirror but the folder `mirror`. */
export function site(
  recipes: Record<string, string>,
  files: Record<string, string | Uint8Array> = {},
): Sandbox {
  const sandbox = temporarySandbox({ ...SITE_FILES, ...files });
  addRecipes(sandbox, recipes);
  return sandbox;
}

export function addRecipes(sandbox: Sandbox, recipes: Record<string, string>): void {
  for (const [name, text] of Object.entries(recipes)) {
    const file = text.includes("spack.package") ? "package.py" : "package.ts";
    sandbox.write({ [`repo/packages/${name}/${file}`]: text });
  }
}

export async function installedNames(sandbox: Sandbox, ...filters: string[]): Promise<string[]> {
  const { stdout } = await sandbox.attempt(["find", "--format", "{name}", ...filters]);
  return stdout
    .split("\n")
    .filter((line) => /^[\w-]+$/.test(line))
    .sort();
}

export const prefixOf = (sandbox: Sandbox, spec: string) => sandbox.tspack("location", "-i", spec);

export async function installedText(sandbox: Sandbox, spec: string, file: string): Promise<string> {
  return readFileSync(`${await prefixOf(sandbox, spec)}/${file}`, "utf8");
}

/** The lines that scripts have added to a file in the home folder. */
export function linesOf(sandbox: Sandbox, file: string): string[] {
  const path = sandbox.path(file);
  return existsSync(path) ? readFileSync(path, "utf8").split("\n").filter(Boolean) : [];
}

export function eventually(condition: () => unknown): Promise<void> {
  return expect.poll(condition, { timeout: 60_000, interval: 20 }).toBeTruthy();
}

/** Shell code that waits until a file appears in the home folder, and fails after two minutes. */
export const waitFor = (file: string) =>
  `i=0; until [ -e "$HOME/${file}" ]; do [ $((i += 1)) -lt 2400 ]; sleep 0.05; done`;
