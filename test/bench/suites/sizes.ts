/* Work at a large site's size and at a tenth of it. Cost must follow the job, in little memory. */
import { createHash } from "node:crypto";
import { appendFileSync, mkdirSync, statSync, writeFileSync } from "node:fs";
import {
  blobKey,
  describeBlob,
  MANIFESTS,
  manifestText,
  PACKAGE_MANIFESTS,
} from "../../../src/buildcache/manifest.ts";
import { indexedPackages } from "../../../src/buildcache/storage-index.ts";
import type { ConcreteSpec } from "../../../src/spec/concrete-spec.ts";
import { nodeToJson } from "../../../src/spec/spec-json.ts";
import { Store } from "../../../src/store/store.ts";
import { digestOfFile } from "../../../src/system/checksum.ts";
import { FolderStorage } from "../../../src/system/storage/folder-storage.ts";
import { scripted, SITE_FILES } from "../../e2e/install/site.ts";
import { largeGraph } from "../../support/large-store.ts";
import { Sandbox } from "../../support/sandbox.ts";
import { usageOf, type Row, type Usage } from "../measure.ts";

/** `scale` is 1 or 10. Gives the usage of each command that it measures. */
type Job = (sandbox: Sandbox, scale: number) => Promise<Usage[]>;

const MOST_MEGABYTES = 400;
/** Linear is 10, and quadratic 100. */
const MOST_GROWTH = 15;

const RECORDS_AT_ONCE = 5000;
const hashOf = (build: number, at: number): string =>
  createHash("md5").update(`${build} ${at}`).digest("hex");

/** Gives the cache an index in which each package is built `builds` times, and needs those before it. */
async function writeIndex(sandbox: Sandbox, builds: number): Promise<void> {
  const path = sandbox.path("index.json");
  const spec = nodeToJson(largeGraph(10).at(-1)!);
  const edges = spec.dependencies as readonly object[];
  appendFileSync(path, '{"database":{"version":"8","installs":{');
  for (let build = 0; build < builds; build++) {
    const hashes = Array.from({ length: RECORDS_AT_ONCE }, (_, at) => hashOf(build, at));
    const records = hashes.map((hash, at) => {
      const dependencies = edges
        .slice(0, at)
        .map((edge, other) => ({ ...edge, name: `p${other}`, hash: hashes[other] }));
      const node = { ...spec, name: `p${at}`, dependencies, hash };
      return `"${hash}":${JSON.stringify({ spec: node, ref_count: 0, in_buildcache: true })}`;
    });
    appendFileSync(path, `${build > 0 ? "," : ""}${records.join()}`);
  }
  appendFileSync(path, "}}}");
  const { size } = statSync(path);
  const blob = describeBlob("index", size, await digestOfFile(path), "none");
  const storage = new FolderStorage(sandbox.path("mirror"));
  await storage.write(blobKey(blob), { path, size });
  await storage.write(`${MANIFESTS}/index/index.manifest.json`, Buffer.from(manifestText([blob])));
}

const readIndex: Job = async (sandbox, scale) => {
  // A record has 1.6 kB.
  await writeIndex(sandbox, scale * 13);
  const usage = await usageOf(sandbox, ["buildcache", "list", "absent"]);
  const { stderr } = await sandbox.attempt(["buildcache", "list", "absent"]);
  if (stderr.includes("Cannot read")) throw new Error(stderr);
  return [usage];
};

/** The manifests are empty, as those of packages that the index has are not read. */
const updateIndex: Job = async (sandbox, scale) => {
  const builds = scale * 4;
  await writeIndex(sandbox, builds);
  for (let at = 0; at < RECORDS_AT_ONCE; at++) {
    const folder = sandbox.path(`mirror/${PACKAGE_MANIFESTS}/p${at}`);
    mkdirSync(folder, { recursive: true });
    for (let build = 0; build < builds; build++)
      writeFileSync(`${folder}/p${at}-1.0-${hashOf(build, at)}.spec.manifest.json`, "");
  }
  const usage = await usageOf(sandbox, ["buildcache", "update-index", "local"]);
  const listed = await indexedPackages(new FolderStorage(sandbox.path("mirror")));
  if (listed?.size !== builds * RECORDS_AT_ONCE) throw new Error("update-index lost packages");
  return [usage];
};

const collectTenth: Job = async (sandbox, scale) => {
  const nodes = largeGraph(scale * 5000);
  const store = new Store({ root: `${sandbox.instance}/opt/spack` });
  const isKept = (_: ConcreteSpec, at: number): boolean => at < 0.9 * nodes.length;
  for (const node of nodes)
    if (!node.external) mkdirSync(store.prefixOf(node), { recursive: true });
  await store.editRecords((editor) =>
    nodes.forEach((node, at) => editor.add(node, isKept(node, at))),
  );
  const usage = await usageOf(sandbox, ["gc", "-y"]);
  store.refresh();
  if (store.records().length !== nodes.filter(isKept).length) throw new Error("gc left garbage");
  return [usage];
};

const installManyFiles: Job = async (sandbox, scale) => {
  const script = `for n in $(seq ${scale * 20}); do mkdir "$1/$n"; seq 1000 | split -l1 -a3 - "$1/$n/file-"; done`;
  sandbox.write({ "repo/packages/many/package.ts": scripted(script) });
  const build = await usageOf(sandbox, ["install", "many"]);
  const push = await usageOf(sandbox, ["buildcache", "push", "-u", "local", "many"]);
  const elsewhere = ["-c", `config:install_tree:root:${sandbox.path("other")}`];
  const binary = ["install", "--cache-only", "--no-check-signature", "many"];
  return [build, push, await usageOf(sandbox, [...elsewhere, ...binary])];
};

async function inSandbox(job: Job, scale: number): Promise<Usage[]> {
  const sandbox = new Sandbox();
  try {
    sandbox.write(SITE_FILES);
    return await job(sandbox, scale);
  } finally {
    sandbox.remove();
  }
}

async function rowsOf(job: Job, names: string[]): Promise<Row[]> {
  const [usual, tenfold] = [await inSandbox(job, 1), await inSandbox(job, 10)];
  return names.map((name, at) => {
    const { seconds, cpuSeconds, megabytes } = tenfold[at];
    const growth = cpuSeconds / usual[at].cpuSeconds;
    return {
      name,
      measured: `${growth.toFixed(1)}× the CPU time of a tenth (${cpuSeconds.toFixed(1)} s, ${seconds.toFixed(1)} s in all), ${megabytes.toFixed(0)} MB`,
      target: `≤ ${MOST_GROWTH}×, < ${MOST_MEGABYTES} MB`,
      met: growth <= MOST_GROWTH && megabytes < MOST_MEGABYTES,
    };
  });
}

export default async function sizes(): Promise<Row[]> {
  const withFiles = ["Building", "Pushing", "Installing"].map(
    (verb) => `${verb} a package of 200,000 files`,
  );
  return [
    ...(await rowsOf(readIndex, ["Reading a cache index of 1 GB"])),
    ...(await rowsOf(updateIndex, ["`update-index` of 200,000 packages"])),
    ...(await rowsOf(collectTenth, ["`gc` of 5,000 packages among 50,000"])),
    ...(await rowsOf(installManyFiles, withFiles)),
  ];
}
