import { rmSync } from "node:fs";
import type { Sandbox } from "../../support/sandbox.ts";
import { besideSpack, timeTool, type Tool } from "../beside-spack.ts";
import type { Row } from "../measure.ts";
import { withPublicRecipes } from "../public-recipes.ts";

/** Two CMake and two Autotools packages from the public recipes. */
const STACK = ["glog@=0.6.0 ^gflags@=2.2.2", "libbsd@=0.11.7 ^libmd@=1.0.4"];
/** Each tool goes first once and last once, so a machine that drifts favours neither. */
const TURNS = [0, 1, 1, 0];

async function compare(sandbox: Sandbox, tools: readonly Tool[]): Promise<Row[]> {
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

export default function sourceBuild(): Promise<Row[]> {
  const manifest = {
    specs: STACK,
    view: false,
    concretizer: { unify: true, concretization_cache: { enable: false } },
  };
  return withPublicRecipes({ mirror: "source-mirror", manifest }, compare);
}
