import { randomBytes } from "node:crypto";
import { appendFileSync, rmSync } from "node:fs";
import { publishText } from "../../../src/buildcache/commit-manifest.ts";
import { MANIFESTS } from "../../../src/buildcache/manifest.ts";
import { ConcreteSpec } from "../../../src/spec/concrete-spec.ts";
import { specFromJson } from "../../../src/spec/spec-json.ts";
import { FolderStorage } from "../../../src/system/storage/folder-storage.ts";
import { prefixOf, scripted } from "../../e2e/install/site.ts";
import { indexDocument } from "../../support/cache-index.ts";
import { Sandbox, tspackPath } from "../../support/sandbox.ts";
import { timeTogether, usageOf, type Row } from "../measure.ts";

const INDEXED_SPECS = 50_000;
const INDEXED_NAMES = 1000;
const SMALL_MEGABYTES = 100;
const LARGE_MEGABYTES = 1000;

/** Fifty builds each of a thousand packages, among them all those that the solve needs. */
function largeIndex(root: ConcreteSpec): ConcreteSpec[] {
  const real = root.traverse({ order: "post" }).filter(({ external }) => !external);
  return Array.from({ length: INDEXED_SPECS / INDEXED_NAMES }).flatMap((_, build) => {
    const rebuilt = new Map<string, ConcreteSpec>();
    const copy = (node: ConcreteSpec, name = node.name) =>
      ConcreteSpec.create({
        ...node,
        name,
        recorded: undefined,
        packageHash: `build${build}`,
        edges: node.edges.map((edge) => ({
          ...edge,
          spec: rebuilt.get(edge.spec.hash) ?? edge.spec,
        })),
      });
    for (const node of real) rebuilt.set(node.hash, copy(node));
    const others = Array.from({ length: INDEXED_NAMES - real.length }, (_, at) =>
      copy(root, `other${at}`),
    );
    return [...rebuilt.values(), ...others];
  });
}

async function solveWithIndex(sandbox: Sandbox): Promise<Row> {
  const root = specFromJson(JSON.parse(await sandbox.tspack("spec", "--json", "glog")));
  const index = await indexDocument(largeIndex(root));
  await publishText(
    new FolderStorage(sandbox.path("large")),
    { key: `${MANIFESTS}/index/index.manifest.json`, kind: "index", text: index },
    console.warn,
  );
  const mirror = ["-c", `mirrors:large:${sandbox.path("large")}`];
  if (!(await sandbox.tspack(...mirror, "spec", "glog")).startsWith("[b]"))
    throw new Error("The index was not used");
  const [plain, indexed] = timeTogether(
    [[], mirror].map((more) => ({
      command: [
        tspackPath,
        "-c",
        "concretizer:concretization_cache:enable:false",
        ...more,
        "spec",
        "glog",
      ],
      env: sandbox.env,
    })),
    7,
  );
  return {
    name: `Solving glog with an index of ${INDEXED_SPECS} specs`,
    measured: `${(indexed / plain).toFixed(2)}× without (${indexed.toFixed(0)} ms)`,
    target: "≤ 2×",
    met: indexed <= 2 * plain,
  };
}

const peakMegabytes = async (sandbox: Sandbox, ...args: string[]): Promise<number> =>
  (await usageOf(sandbox, args)).megabytes;

/** The package is one library that names its prefix, so that all of it is searched when it moves. */
async function memoryUse(sandbox: Sandbox): Promise<Row[]> {
  const script = `echo 'const char *home = "'$1'";' | cc -xc - -shared -o "$1/big.so"`;
  sandbox.write({
    "repo/repo.yaml": "repo: {namespace: site}",
    "repo/packages/big/package.ts": scripted(script),
    ".spack/repos.yaml": "repos:: {site: ../repo}",
  });
  await sandbox.tspack("install", "big");
  const library = `${await prefixOf(sandbox, "big")}/big.so`;
  const megabyte = Buffer.concat([randomBytes(1 << 18), Buffer.alloc(3 << 18)]);
  const elsewhere = [
    "-c",
    `config:install_tree:root:${sandbox.path("s")}`,
    "-c",
    `mirrors:big:${sandbox.path("big")}`,
  ];
  const peaks: number[][] = [];
  for (const added of [SMALL_MEGABYTES, LARGE_MEGABYTES - SMALL_MEGABYTES]) {
    for (let count = 0; count < added; count++) appendFileSync(library, megabyte);
    rmSync(sandbox.path("s"), { recursive: true, force: true });
    peaks.push([
      await peakMegabytes(sandbox, "buildcache", "push", "-fu", "--update-index", "./big", "big"),
      await peakMegabytes(sandbox, ...elsewhere, "buildcache", "install", "-u", "big"),
    ]);
  }
  const [small, large] = peaks;
  return ["push", "install"].map((action, at) => ({
    name: `Peak memory to ${action} a 1 GB package`,
    measured: `${(large[at] / small[at]).toFixed(2)}× that for ${SMALL_MEGABYTES} MB (${large[at].toFixed(0)} MB)`,
    target: "≤ 1.25×",
    met: large[at] <= 1.25 * small[at],
  }));
}

export default async function buildCaches(): Promise<Row[]> {
  const sandbox = new Sandbox();
  try {
    sandbox.write({ ".spack/mirrors.yaml": "mirrors:: {}", ".spack/repos.yaml": "repos:: {}" });
    return [await solveWithIndex(sandbox), ...(await memoryUse(sandbox))];
  } finally {
    sandbox.remove();
  }
}
