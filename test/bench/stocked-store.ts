import type { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import { fillStore } from "../support/large-store.ts";
import { spackIn } from "../support/peer.ts";
import { pythonRepository } from "../support/python-recipes.ts";
import type { Sandbox } from "../support/sandbox.ts";
import type { Tool } from "./beside-spack.ts";

/** Installs `installed`, with a recipe for each of `nodes`. Returns tspack and Spack, set up to use them. */
export async function stockStore(
  sandbox: Sandbox,
  nodes: ConcreteSpec[],
  installed = nodes,
): Promise<Tool[]> {
  const bodies = nodes.map(({ name }) => [
    name,
    name === "gcc" ? '    tags = ["compiler"]\n    provides("c")' : "",
  ]);
  const repos = { tests: sandbox.path("recipes/spack_repo/tests") };
  sandbox.write({
    ...pythonRepository("recipes", Object.fromEntries(bodies)),
    ".spack/repos.yaml": `repos: ${JSON.stringify(repos)}`,
  });
  await fillStore(`${sandbox.instance}/opt/spack`, installed, 500);
  return [(args) => sandbox.attempt(args), (args) => spackIn(sandbox, args, repos)];
}
