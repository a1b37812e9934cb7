/* Whole stacks and single solves, against another build of tspack that TSPACK_BASELINE names. */
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { referenceSolves } from "../../concretize/reference.ts";
import { spackIn } from "../../support/peer.ts";
import { hasCheckout, hasReference, hasTools, referencePath } from "../../support/requirements.ts";
import { Sandbox, tspackPath } from "../../support/sandbox.ts";
import { besideSpack, timeTool } from "../beside-spack.ts";
import { median, timeOnce, timeTogether, type Row, type Timed } from "../measure.ts";

const STACKS = ["e4s", "ml-linux-x86_64", "tutorial"];
const ROUNDS = 3;
const SINGLE_SOLVES = 15;
/** One graph of over 600 nodes. */
const LARGE_ROOTS = [
  "py-torchgeo",
  "r-tidyverse",
  "paraview",
  "py-jupyterlab",
  "gdal",
  "octave",
  "root",
  "r-devtools",
  "r-caret",
  "py-dask",
];

/** Each build has a home of its own, since their indexes differ. */
class Contender {
  readonly sandbox = new Sandbox({ warm: false });

  constructor(private readonly program: string) {
    const builtin = join(process.env.SPACK_PACKAGES ?? "", "repos/spack_repo/builtin");
    this.sandbox.write({ ".spack/repos.yaml": `repos:\n  builtin: ${builtin}\n` });
    for (const file of ["concretizer.yaml", "mirrors.yaml", "packages.yaml"])
      this.sandbox.write({ [`.spack/${file}`]: readFileSync(referencePath("profile", file)) });
    timeOnce(this.command("spec", "hdf5"));
  }

  command(...words: string[]): Timed {
    // A branch is pinned by asking its repository, which is no part of the solve.
    return {
      command: [this.program, ...words],
      env: { ...this.sandbox.env, GIT_ALLOW_PROTOCOL: "file" },
    };
  }

  stack(name: string): Timed {
    const { sandbox } = this;
    sandbox.write({
      [`${name}/spack.yaml`]: readFileSync(referencePath("stacks", `${name}.yaml`)),
    });
    const { command, env } = this.command("-e", sandbox.path(name), "concretize");
    return {
      command: ["/usr/bin/time", "-f", "%M", "-o", sandbox.path("memory"), ...command],
      env,
      prepare: () => rmSync(sandbox.path(name, "spack.lock"), { force: true }),
    };
  }
}

function stackRow(name: string, ours: Contender, baseline: Contender | undefined): Row {
  const [milliseconds, before] = timeTogether(
    [ours, baseline].flatMap((one) => one?.stack(name) ?? []),
    ROUNDS,
  );
  const megabytes = Number(readFileSync(ours.sandbox.path("memory"), "utf8")) / 1024;
  const ratio = baseline && before / milliseconds;
  const figures = `${(milliseconds / 1000).toFixed(1)} s, ${megabytes.toFixed(0)} MB`;
  return {
    name: `Concretizing the stack ${name}`,
    measured: ratio ? `${ratio.toFixed(1)}× as fast as the baseline (${figures})` : figures,
    target: ratio ? "≥ 5×, < 1 GB" : "< 1 GB",
    met: (ratio ?? 5) >= 5 && megabytes < 1024,
  };
}

/** A stack of nine roots, since Spack needs minutes for the larger ones. */
async function stackBesideSpack(ours: Contender, name = "build_systems"): Promise<Row> {
  const { sandbox } = ours;
  const [milliseconds] = timeTogether([ours.stack(name)], ROUNDS);
  const builtin = join(process.env.SPACK_PACKAGES ?? "", "repos/spack_repo/builtin");
  const spack = (args: string[]) => spackIn(sandbox, args, { builtin });
  // The first solve builds Spack's indexes and compiles the recipes.
  await timeTool(spack, ["spec", "zlib"]);
  rmSync(sandbox.path(name, "spack.lock"));
  const theirs = await timeTool(spack, ["-e", sandbox.path(name), "concretize"]);
  return besideSpack(`Concretizing the stack ${name}`, [milliseconds, theirs], 10);
}

/** The reference profile turns off the cache of solves, which the baseline may lack. */
function singleSolves(ours: Contender, baseline: Contender, isRepeated: boolean): Row {
  const caching = isRepeated ? ["-c", "concretizer:concretization_cache:enable:true"] : [];
  const solvable = referenceSolves().filter(({ error }) => !error);
  const ratios = solvable
    .filter((_, index) => index % Math.ceil(solvable.length / SINGLE_SOLVES) === 0)
    .map(({ spec }) => {
      const [now, before] = timeTogether(
        [ours.command(...caching, "spec", spec), baseline.command("spec", spec)],
        3,
      );
      return before / now;
    });
  return {
    name: `A single solve${isRepeated ? " again, from the cache" : ""}, median of ${ratios.length} requests`,
    measured: `${median(ratios).toFixed(2)}× as fast as the baseline`,
    target: "≥ 2×",
    met: median(ratios) >= 2,
  };
}

function whyInLockfile(ours: Contender): Row {
  const { sandbox } = ours;
  sandbox.write({
    "large/spack.yaml": `spack:\n  view: false\n  specs: [${LARGE_ROOTS.join(", ")}]\n`,
  });
  const inside = (...words: string[]) => ours.command("-e", sandbox.path("large"), ...words);
  timeOnce(inside("concretize"));
  const lockfile = JSON.parse(readFileSync(sandbox.path("large/spack.lock"), "utf8"));
  const [milliseconds] = timeTogether([inside("why", "py-torchgeo", "python")], 5);
  return {
    name: `\`why\` in a locked environment of ${Object.keys(lockfile.concrete_specs).length} nodes`,
    measured: `${milliseconds.toFixed(0)} ms`,
    target: "< 1 s",
    met: milliseconds < 1000,
  };
}

export default async function stacks(): Promise<Row[]> {
  if (!hasReference() || !hasCheckout("SPACK_PACKAGES") || !hasTools("/usr/bin/time")) return [];
  const older = process.env.TSPACK_BASELINE;
  const ours = new Contender(tspackPath);
  const baseline = older ? new Contender(join(older, "bin/tspack")) : undefined;
  try {
    return [
      ...(hasCheckout("SPACK_PEER") ? [await stackBesideSpack(ours)] : []),
      ...STACKS.map((name) => stackRow(name, ours, baseline)),
      ...(baseline
        ? [false, true].map((isRepeated) => singleSolves(ours, baseline, isRepeated))
        : []),
      whyInLockfile(ours),
    ];
  } finally {
    for (const contender of [ours, baseline]) contender?.sandbox.remove();
  }
}
