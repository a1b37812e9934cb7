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
import { median, timeOnce, timeTogether, type Row, type Timed } from "../measure.ts";

/** Spack needs about an hour and a half for all of them. */
const REQUESTS_BESIDE_SPACK = Number(process.env.REQUESTS_BESIDE_SPACK ?? 9);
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

function ratioRows(
  against: string,
  pairs: { spec: string; ours: number; theirs: number }[],
): Row[] {
  const ratio = median(pairs.map(({ theirs }) => theirs)) / median(pairs.map(({ ours }) => ours));
  const [worst] = pairs
    .filter(({ theirs }) => theirs > 10_000)
    .sort((a, b) => a.theirs / a.ours - b.theirs / b.ours);
  const times = `${median(pairs.map(({ ours }) => ours)).toFixed(0)} ms against ${(median(pairs.map(({ theirs }) => theirs)) / 1000).toFixed(1)} s`;
  return [
    {
      name: `Median of ${pairs.length} solves, ${against}`,
      measured: `${ratio.toFixed(0)}× faster (${times})`,
      target: "≥ 50×",
      met: ratio >= 50,
    },
    {
      name: "Worst of those that take Spack over 10 s",
      measured: `${(worst.theirs / worst.ours).toFixed(0)}× faster (\`${worst.spec}\`)`,
      target: "≥ 10×",
      met: worst.theirs / worst.ours >= 10,
    },
  ];
}

function againstRecord(sandbox: Sandbox, requests: ReferenceSolve[]): Row[] {
  let peak = { megabytes: 0, spec: "" };
  const pairs = requests.map(({ spec: text, error, cpu_seconds }) => {
    const { command, env } = spec(sandbox, [text]);
    const report = sandbox.path("memory");
    const ours = timeOnce({
      command: ["/usr/bin/time", "-q", "-f", "%M", "-o", report, ...command],
      env,
      status: error ? 1 : 0,
    });
    const megabytes = Number(readFileSync(report, "utf8")) / 1024;
    if (megabytes > peak.megabytes) peak = { megabytes, spec: text };
    return { spec: text, ours, theirs: 1000 * cpu_seconds };
  });
  const memory = {
    name: "Peak memory of a solve",
    measured: `${peak.megabytes.toFixed(0)} MB (\`${peak.spec}\`)`,
    target: "< 300 MB",
    met: peak.megabytes < 300,
  };
  return [...ratioRows("against Spack's recorded seconds (another machine)", pairs), memory];
}

async function besideSpack(sandbox: Sandbox, requests: ReferenceSolve[]): Promise<Row[]> {
  const spack = (...args: string[]) =>
    spackIn(sandbox, [...profile(), ...args], { builtin: builtin() });
  // The first solve builds Spack's indexes and compiles the recipes.
  await spack("spec", "zlib");
  const solved = requests
    .filter(({ error }) => !error)
    .sort((a, b) => a.cpu_seconds - b.cpu_seconds);
  const pairs = [];
  for (const { spec: text } of spreadOver(solved, REQUESTS_BESIDE_SPACK)) {
    const start = performance.now();
    const { exitCode, stderr } = await spack("spec", text);
    const theirs = performance.now() - start;
    if (exitCode !== 0) throw new Error(`Spack failed on ${text}\n${stderr}`);
    pairs.push({ spec: text, theirs, ours: timeTogether([spec(sandbox, [text])], 3)[0] });
  }
  return ratioRows("beside Spack", pairs);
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
      ...againstRecord(sandbox, requests),
      ...(hasCheckout("SPACK_PEER") ? await besideSpack(sandbox, requests) : []),
      await withReusableSpecs(sandbox, requests),
      separateRoots(sandbox),
    ];
  } finally {
    sandbox.remove();
  }
}
