/* Work at a large site's size and at a tenth of it. Cost must follow the job, in little memory. */
import { createHash } from "node:crypto";
import { appendFileSync, mkdirSync, statSync } from "node:fs";
import {
  blobKey,
  describeBlob,
  MANIFESTS,
  manifestText,
} from "../../../src/buildcache/manifest.ts";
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

const readIndex: Job = async (sandbox, scale) => {
  const path = sandbox.path("index.json");
  const spec = nodeToJson(largeGraph(10).at(-1)!);
  appendFileSync(path, '{"database":{"version":"8","installs":{');
  for (let build = 0; statSync(path).size < scale * 1e8; build++) {
    const records = Array.from({ length: 5000 }, (_, at) => {
      const hash = createHash("md5").update(`${build} ${at}`).digest("hex");
      const record = { spec: { ...spec, name: `p${at}`, hash }, ref_count: 0, in_buildcache: true };
      return `"${hash}":${JSON.stringify(record)}`;
    });
    appendFileSync(path, `${build > 0 ? "," : ""}${records.join()}`);
  }
  appendFileSync(path, "}}}");
  const { size } = statSync(path);
  const blob = describeBlob("index", size, await digestOfFile(path), "none");
  const storage = new FolderStorage(sandbox.path("mirror"));
  await storage.write(blobKey(blob), { path, size });
  await storage.write(`${MANIFESTS}/index/index.manifest.json`, Buffer.from(manifestText([blob])));
  const usage = await usageOf(sandbox, ["buildcache", "list", "absent"]);
  const { stderr } = await sandbox.attempt(["buildcache", "list", "absent"]);
  if (stderr.includes("Cannot read")) throw new Error(stderr);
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

async function rowsOf(job: Job, names: string[], { limitsMemory = true } = {}): Promise<Row[]> {
  const [usual, tenfold] = [await inSandbox(job, 1), await inSandbox(job, 10)];
  return names.map((name, at) => {
    const { seconds, cpuSeconds, megabytes } = tenfold[at];
    const growth = cpuSeconds / usual[at].cpuSeconds;
    return {
      name,
      measured: `${growth.toFixed(1)}× the CPU time of a tenth (${cpuSeconds.toFixed(1)} s, ${seconds.toFixed(1)} s in all), ${megabytes.toFixed(0)} MB`,
      target: `≤ ${MOST_GROWTH}×${limitsMemory ? `, < ${MOST_MEGABYTES} MB` : ""}`,
      met: growth <= MOST_GROWTH && (!limitsMemory || megabytes < MOST_MEGABYTES),
    };
  });
}

export default async function sizes(): Promise<Row[]> {
  const withFiles = ["Building", "Pushing", "Installing"].map(
    (verb) => `${verb} a package of 200,000 files`,
  );
  return [
    ...(await rowsOf(readIndex, ["Reading a cache index of 1 GB"])),
    ...(await rowsOf(collectTenth, ["`gc` of 5,000 packages among 50,000"], {
      limitsMemory: false,
    })),
    ...(await rowsOf(installManyFiles, withFiles)),
  ];
}
