import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import type { Repository } from "../../src/repo/repository.ts";
import type { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import { specFromJson } from "../../src/spec/spec-json.ts";
import { referencePath } from "../support/requirements.ts";
import { Sandbox } from "../support/sandbox.ts";
import { recipesIn } from "./support.ts";

/** A prime, so that stepping by it visits every recipe, in a scattered order. */
const STRIDE = 7919;

/** `count` packages that would be built, each as a node of some solved graph. */
export async function solvedPackages(repository: Repository, count: number) {
  const packages = new Map<string, ConcreteSpec>();
  function collect(json) {
    for (const node of specFromJson(json).traverse()) {
      if (!node.external && !packages.has(node.name)) packages.set(node.name, node);
    }
  }

  const recorded = gunzipSync(readFileSync(referencePath("solves.jsonl.gz"))).toString();
  for (const line of recorded.trim().split("\n")) {
    const { result } = JSON.parse(line);
    if (result?.spec) collect(result);
  }

  const sandbox = new Sandbox();
  sandbox.write({ ".spack/repos.yaml": `repos:: {builtin: ${repository.root}}` });
  const withCode = recipesIn(repository).filter(({ path }) =>
    /def (\w+_args|setup_\w+|url_for_version)/.test(readFileSync(path, "utf8")),
  );
  for (let step = 0; step < withCode.length && packages.size < count; step++) {
    const { name } = withCode[(step * STRIDE) % withCode.length];
    if (packages.has(name)) continue;
    const solved = await sandbox.attempt(["-C", referencePath("profile"), "spec", "--json", name]);
    if (solved.exitCode === 0) collect(JSON.parse(solved.stdout));
  }
  sandbox.remove();
  return [...packages.values()].slice(0, count);
}
