import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ConcreteSpec } from "../../../src/spec/concrete-spec.ts";
import { specFromJson } from "../../../src/spec/spec-json.ts";
import { traverseNodes } from "../../../src/spec/traverse.ts";
import { Store } from "../../../src/store/store.ts";
import {
  referenceRecipes,
  referenceSolves,
  type ReferenceSolve,
} from "../../concretize/reference.ts";
import { spackIn } from "../../support/peer.ts";
import { hasCheckout, hasReference, hasTools, referencePath } from "../../support/requirements.ts";
import { Sandbox, tspackPath } from "../../support/sandbox.ts";
import { besideSpack, timeTool } from "../beside-spack.ts";
import { median, timeOnce, timeTogether, type Row, type Timed } from "../measure.ts";

/** Spack needs about an hour and a half for all of them. */
const SOLVES_BESIDE_SPACK = Number(process.env.REQUESTS_BESIDE_SPACK ?? 7);
const REFUSALS_BESIDE_SPACK = Math.ceil(SOLVES_BESIDE_SPACK / 3);
const REUSABLE_SPECS = 5000;
const SEPARATE_ROOTS = 200;

const builtin = () => join(process.env.SPACK_PACKAGES ?? "", "repos/spack_repo/builtin");
const profile = () => ["-C", referencePath("profile")];

function spec(sandbox: Sandbox, words: string[], options: string[] = []): Timed {
  return { command: [tspackPath, ...profile(), ...options, "spec", ...words], env: sandbox.env };
}

function spreadOver<Item>(items: readonly Item[], count: number): Item[] {
  const length = Math.min(count, items.length);
  return Array.from(
    { length },
    (_, index) => items[Math.floor(((index + 0.5) * items.length) / length)],
  );
}

interface Pair {
  spec: string;
  ours: number;
  theirs: number;
}

const medians = (pairs: Pair[]) => [
  median(pairs.map(({ ours }) => ours)),
  median(pairs.map(({ theirs }) => theirs)),
];

function worstRow(pairs: Pair[]): Row {
  const [worst] = pairs
    .filter(({ theirs }) => theirs > 10_000)
    .sort((a, b) => a.theirs / a.ours - b.theirs / b.ours);
  return {
    name: "Worst of those that take Spack over 10 s",
    measured: `${(worst.theirs / worst.ours).toFixed(0)}× as fast (\`${worst.spec}\`)`,
    target: "≥ 10×",
    met: worst.theirs / worst.ours >= 10,
  };
}

function peakMemory(sandbox: Sandbox, requests: ReferenceSolve[]): Row {
  const report = sandbox.path("memory");
  const peaks = requests.map(({ spec: text, error }) => {
    const { command, env } = spec(sandbox, [text]);
    timeOnce({
      command: ["/usr/bin/time", "-q", "-f", "%M", "-o", report, ...command],
      env,
      status: error ? 1 : 0,
    });
    return { text, megabytes: Number(readFileSync(report, "utf8")) / 1024 };
  });
  const [{ text, megabytes }] = peaks.sort((a, b) => b.megabytes - a.megabytes);
  return {
    name: `Peak memory among the ${requests.length} reference requests`,
    measured: `${megabytes.toFixed(0)} MB (\`${text}\`)`,
    target: "< 300 MB",
    met: megabytes < 300,
  };
}

async function withSpack(sandbox: Sandbox, requests: ReferenceSolve[]): Promise<Row[]> {
  const spack = (args: string[]) =>
    spackIn(sandbox, [...profile(), ...args], { builtin: builtin() });
  // The first solve builds Spack's indexes and compiles the recipes.
  await spack(["spec", "zlib"]);
  async function sample(count: number, status: number) {
    const alike = requests
      .filter(({ error }) => (error ? 1 : 0) === status)
      .sort((a, b) => a.cpu_seconds - b.cpu_seconds);
    const pairs = [];
    for (const { spec: text } of spreadOver(alike, count)) {
      const theirs = await timeTool(spack, ["spec", text], status);
      const [ours] = timeTogether([{ ...spec(sandbox, [text]), status }], 5);
      pairs.push({ spec: text, theirs, ours });
    }
    return pairs;
  }
  const [solved, refused] = [
    await sample(SOLVES_BESIDE_SPACK, 0),
    await sample(REFUSALS_BESIDE_SPACK, 1),
  ];
  // The reference profile turns off the cache of solves, which is on by default in both tools.
  const repeated = [];
  for (const pair of spreadOver(solved, REFUSALS_BESIDE_SPACK)) {
    const caching = ["-c", "concretizer:concretization_cache:enable:true"];
    const words = [...caching, "spec", pair.spec];
    await timeTool(spack, words);
    const [ours] = timeTogether([spec(sandbox, [pair.spec], caching)], 5);
    repeated.push({ ...pair, ours, theirs: await timeTool(spack, words) });
  }
  return [
    besideSpack(`Solve, median of ${solved.length} requests`, medians(solved), 50),
    besideSpack(
      `The same solve again, from each tool's cache, median of ${repeated.length}`,
      medians(repeated),
      5,
    ),
    besideSpack(`Refusal, median of ${refused.length} requests`, medians(refused), 10),
    worstRow([...solved, ...refused]),
  ];
}

/** Spack's answers, over and over as if their recipes had changed in between. */
async function fillWithAnswers(root: string, requests: ReferenceSolve[]): Promise<void> {
  const nodes = traverseNodes(
    requests.flatMap(({ result }) => (result ? specFromJson(result) : [])),
    { order: "post" },
  );
  const store = new Store({ root });
  for (let round = 0, count = 0; count < REUSABLE_SPECS; round++) {
    const copies = new Map<string, ConcreteSpec>();
    for (const node of nodes) {
      const edges = node.edges.map((edge) => ({ ...edge, spec: copies.get(edge.spec.hash)! }));
      copies.set(
        node.hash,
        node.external ? node : ConcreteSpec.create({ ...node, packageHash: `${round}`, edges }),
      );
    }
    const batch = [...copies.values()].slice(0, REUSABLE_SPECS - count);
    for (const node of batch)
      if (!node.external) mkdirSync(store.prefixOf(node), { recursive: true });
    await Promise.all(batch.map((node) => store.commit(node, { explicit: true })));
    count += batch.length;
  }
}

async function withReusableSpecs(sandbox: Sandbox, requests: ReferenceSolve[]): Promise<Row> {
  await fillWithAnswers(sandbox.path("full"), requests);
  const texts = ["hdf5+hl", "py-matplotlib", "r-ggplot2", "petsc+fftw", "gdal"];
  const ratios = texts.map((text) => {
    const full = spec(sandbox, [text], ["-c", `config:install_tree:root:${sandbox.path("full")}`]);
    const [empty, filled] = timeTogether([spec(sandbox, [text]), full], 3);
    return filled / empty;
  });
  const worst = Math.max(...ratios);
  return {
    name: `Five solves with ${REUSABLE_SPECS} reusable specs`,
    measured: `${median(ratios).toFixed(2)}× an empty store, at worst ${worst.toFixed(2)}×`,
    target: "≤ 2×",
    met: worst <= 2,
  };
}

function separateRoots(sandbox: Sandbox): Row {
  const singles: number[] = [];
  const names: string[] = [];
  for (const { name } of spreadOver(referenceRecipes(), 1.1 * SEPARATE_ROOTS)) {
    if (names.length === SEPARATE_ROOTS) break;
    try {
      singles.push(timeOnce(spec(sandbox, [name])));
      names.push(name);
    } catch (error) {
      if (!String(error).includes("Cannot solve")) throw error;
    }
  }
  const mean = singles.reduce((sum, time) => sum + time) / singles.length;
  const ratio = timeOnce(spec(sandbox, names, ["-c", "concretizer:unify:false"])) / mean;
  return {
    name: `${names.length} roots solved apart, in one run`,
    measured: `${ratio.toFixed(0)} single runs`,
    target: "< 60",
    met: ratio < 60,
  };
}

export default async function solves(): Promise<Row[]> {
  if (!hasReference() || !hasCheckout("SPACK_PACKAGES") || !hasTools("/usr/bin/time")) return [];
  const sandbox = new Sandbox();
  try {
    sandbox.write({ ".spack/repos.yaml": `repos:\n  builtin: ${builtin()}\n` });
    const requests = referenceSolves();
    timeOnce(spec(sandbox, ["hdf5"]));
    return [
      peakMemory(sandbox, requests),
      ...(hasCheckout("SPACK_PEER") ? await withSpack(sandbox, requests) : []),
      await withReusableSpecs(sandbox, requests),
      separateRoots(sandbox),
    ];
  } finally {
    sandbox.remove();
  }
}
