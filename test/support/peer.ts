import { join } from "node:path";
import { interpreter } from "../python/support.ts";
import type { Sandbox } from "./sandbox.ts";

/**
 * Runs the Spack in SPACK_PEER, offline, with the sandbox's user scope and default store. A
 * `launcher` is a Python file that starts it in place of its own.
 */
export function spackIn(
  sandbox: Sandbox,
  args: readonly string[],
  repos: Record<string, string>,
  launcher = join(process.env.SPACK_PEER ?? "", "bin/spack"),
) {
  const scope = {
    "repos.yaml": `repos:: ${JSON.stringify(repos)}`,
    "mirrors.yaml": "mirrors:: {}",
    "bootstrap.yaml": "bootstrap: {enable: false}",
    "config.yaml": `config: {install_tree: {root: ${sandbox.instance}/opt/spack}}`,
  };
  sandbox.write(
    Object.fromEntries(Object.entries(scope).map(([name, text]) => [`peer-scope/${name}`, text])),
  );
  const env = {
    PYTHONPATH: process.env.PYTHONPATH,
    SPACK_USER_CACHE_PATH: sandbox.path("peer-cache"),
  };
  return sandbox.spawn(interpreter, [launcher, "-C", sandbox.path("peer-scope"), ...args], {
    env,
  });
}
