/* How near an install comes to its lower bound, with recipes that sleep and a slow mirror. */
import { readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { crc32, gunzipSync } from "node:zlib";
import { specFromJson } from "../../../src/spec/spec-json.ts";
import { recipe } from "../../python/support.ts";
import { sha256, tarGzOf } from "../../support/archives.ts";
import { spackIn } from "../../support/peer.ts";
import { hasCheckout, hasReference, referencePath } from "../../support/requirements.ts";
import { Sandbox } from "../../support/sandbox.ts";
import { besideSpack, duration, timeTool, type Tool } from "../beside-spack.ts";
import type { Row } from "../measure.ts";

const [STACK, ROOT] = ["e4s", "axom"];
const JOBS = 32;
const MIRROR_SECONDS = 3;

interface Part {
  readonly name: string;
  readonly seconds: number;
  readonly below: readonly Part[];
}

/** The shape of the real graph, dependencies first. A build takes 2 to 8 seconds, by its name. */
function referenceGraph(): Part[] {
  const { result } = gunzipSync(readFileSync(referencePath("stack-solves.jsonl.gz")))
    .toString()
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line))
    .find(({ stack, spec }) => stack === STACK && spec === ROOT);
  const parts = new Map<string, Part>();
  for (const node of specFromJson(result).traverse({ order: "post" })) {
    if (node.external) continue;
    const below = node.edges.flatMap(({ spec }) => parts.get(spec.hash) ?? []);
    parts.set(node.hash, { name: `part${parts.size}`, seconds: 2 + (crc32(node.name) % 7), below });
  }
  return [...parts.values()];
}

/** Every download at once, and each build as soon as its source and dependencies are there. */
function lowerBound(parts: readonly Part[]): number {
  const ends = new Map<Part, number>();
  for (const part of parts)
    ends.set(
      part,
      part.seconds + Math.max(MIRROR_SECONDS, ...part.below.map((one) => ends.get(one)!)),
    );
  const work = parts.reduce((sum, { seconds }) => sum + seconds, 0);
  return 1000 * Math.max(...ends.values(), MIRROR_SECONDS + work / JOBS);
}

const archiveOf = (name: string) => tarGzOf({ [`${name}/file`]: name });

function writeRepository(sandbox: Sandbox, parts: readonly Part[], url: string): string {
  const site = sandbox.path("spack_repo/site");
  sandbox.write({
    "spack_repo/site/repo.yaml": "repo: {namespace: site, api: v2.0}",
    ".spack/repos.yaml": `repos:: {site: ${site}}`,
    ".spack/mirrors.yaml": "mirrors:: {}",
  });
  for (const { name, seconds, below } of parts) {
    const body = `
      version("1", url="${url}/${name}-1.tar.gz", sha256="${sha256(archiveOf(name))}")
      ${below.map((one) => `depends_on("${one.name}")`).join("; ")}
      def install(self, spec, prefix):
          time.sleep(${seconds})
          install("file", prefix)`;
    const text = recipe(name.replace("p", "P"), body, "Package", "import time");
    sandbox.write({ [`spack_repo/site/packages/${name}/package.py`]: text });
  }
  return site;
}

export default async function scheduling(): Promise<Row[]> {
  if (!hasCheckout("SPACK_PEER") || !hasReference()) return [];
  const sandbox = new Sandbox();
  const server = createServer(({ url = "" }, response) => {
    setTimeout(() => response.end(archiveOf(/\w+/.exec(url)![0])), MIRROR_SECONDS * 1000);
  });
  try {
    await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
    const parts = referenceGraph();
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    const site = writeRepository(sandbox, parts, url);
    sandbox.write({ "root.json": await sandbox.tspack("spec", "--json", parts.at(-1)!.name) });
    const tools: Tool[] = [
      (args) => sandbox.attempt(args),
      (args) => spackIn(sandbox, args, { site }),
    ];
    const times: number[] = [];
    for (const [at, tool] of tools.entries()) {
      await timeTool(tool, ["list"]);
      rmSync(`${sandbox.instance}/opt`, { recursive: true, force: true });
      const cache = ["-c", `config:source_cache:${sandbox.path(`sources${at}`)}`];
      times.push(await timeTool(tool, [...cache, "install", `-j${JOBS}`, "./root.json"]));
    }
    const name = `Installing ${parts.length} sleeping packages from a slow mirror`;
    const bound = lowerBound(parts);
    return [
      besideSpack(name, times),
      {
        name: "The same, against its lower bound",
        measured: `${(times[0] / bound).toFixed(2)}× (${duration(bound)})`,
        target: "≤ 1.1×",
        met: times[0] <= 1.1 * bound,
      },
    ];
  } finally {
    server.close();
    sandbox.remove();
  }
}
