import { rmSync } from "node:fs";
import { join } from "node:path";
import { spackIn } from "../../support/peer.ts";
import { refusingProxy } from "../../support/refusing-proxy.ts";
import {
  hasCheckout,
  hasReference,
  hasTools,
  preparedPath,
  referencePath,
} from "../../support/requirements.ts";
import { Sandbox } from "../../support/sandbox.ts";
import { besideSpack, timeTool, type Tool } from "../beside-spack.ts";
import type { Row } from "../measure.ts";
import { offerWrapper } from "../offer-wrapper.ts";

/** Two CMake and two Autotools packages from the public recipes. */
const STACK = ["glog@=0.6.0 ^gflags@=2.2.2", "libbsd@=0.11.7 ^libmd@=1.0.4"];
/** Each tool goes first once and last once, so a machine that drifts favours neither. */
const TURNS = [0, 1, 1, 0];

async function compare(sandbox: Sandbox, mirror: string): Promise<Row[]> {
  const builtin = join(process.env.SPACK_PACKAGES ?? "", "repos/spack_repo/builtin");
  const manifest = { specs: STACK, view: false, concretizer: { unify: true } };
  sandbox.write({
    ".spack/repos.yaml": `repos:: {builtin: ${builtin}}`,
    "scope/mirrors.yaml": `mirrors:: {local: "file://${mirror}"}`,
    "e/spack.yaml": JSON.stringify({ spack: manifest }),
  });
  const scopes = [referencePath("profile"), referencePath("host-tools"), sandbox.path("scope")];
  const options = [...scopes.flatMap((scope) => ["-C", scope]), "-e", "./e"];
  const wrapper = ["-C", offerWrapper(sandbox)];
  const tools: Tool[] = [
    (args) => sandbox.attempt([...options, ...args]),
    (args) => spackIn(sandbox, [...wrapper, ...options, ...args], { builtin }),
  ];
  const builds = [0, 0];
  const wholes = [0, 0];
  for (const at of TURNS) {
    const solve = () => timeTool(tools[at], ["concretize", "--force", "--fresh"]);
    rmSync(`${sandbox.instance}/opt`, { recursive: true, force: true });
    // The first solve indexes the recipes.
    if (builds[at] === 0) await solve();
    const solving = await solve();
    const building = await timeTool(tools[at], ["install", "-j", "2"]);
    builds[at] += building / 2;
    wholes[at] += (solving + building) / 2;
  }
  return [
    besideSpack("Building glog, gflags, libbsd and libmd", builds),
    besideSpack("Solving and building those four", wholes),
  ];
}

export default async function sourceBuild(): Promise<Row[]> {
  if (!hasReference() || !hasCheckout("SPACK_PEER") || !hasCheckout("SPACK_PACKAGES")) return [];
  // Without every archive, a fetch would go on to the recipe's own URL.
  if (!hasTools(preparedPath("source-mirror/filled"))) return [];
  const sandbox = new Sandbox();
  const proxy = await refusingProxy();
  Object.assign(sandbox.env, proxy.env);
  try {
    return await compare(sandbox, preparedPath("source-mirror"));
  } finally {
    proxy.close();
    sandbox.remove();
  }
}
