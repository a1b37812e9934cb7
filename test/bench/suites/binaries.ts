import { globSync } from "tinyglobby";
import { lstatSync, mkdirSync, rmSync } from "node:fs";
import { availableParallelism } from "node:os";
import { signingSpackIn, writeLinkedStack } from "../../support/linked-stack.ts";
import { hasCheckout } from "../../support/requirements.ts";
import { Sandbox } from "../../support/sandbox.ts";
import { besideSpack, duration, speedUp, timeTool, type Tool } from "../beside-spack.ts";
import { median, type Row } from "../measure.ts";

const PACKAGES = 32;
const HEADERS_EACH = 12;
const ROUNDS = 3;
/** A compiler, many small files and an interpreter: some 600 MB on Debian. */
const LARGE_PAYLOADS = ["/usr/lib/gcc", "/usr/include", "/usr/lib/python3*"];

const filesMatching = (pattern: string) =>
  globSync(pattern, { absolute: true, cwd: "/usr" }).sort();

/** This machine's own libraries and headers, as building that many packages would take too long. */
function payloads(): string[][] {
  const isSmall = (size: number) => size > 100_000 && size < 1_000_000;
  const libraries = filesMatching("lib/*-linux-gnu/lib*.so.*").filter((path) =>
    isSmall(lstatSync(path).size),
  );
  const headers = filesMatching("include/linux/*.h");
  const small = libraries
    .slice(0, PACKAGES - LARGE_PAYLOADS.length)
    .map((library, at) => [library, ...headers.slice(at * HEADERS_EACH, (at + 1) * HEADERS_EACH)]);
  return [...small, ...LARGE_PAYLOADS.map((path) => [path])];
}

async function compare(sandbox: Sandbox): Promise<Row[]> {
  const repos = writeLinkedStack(sandbox, payloads());
  const tools = [(args) => sandbox.attempt(args), (args) => signingSpackIn(sandbox, args, repos)];
  async function timed(tool: Tool, ...args: string[]): Promise<number> {
    // What one tool has left unwritten must not be the next one's to wait for.
    await sandbox.spawn("sync", ["-f", "."]);
    return timeTool(tool, args);
  }
  const remove = (name: string) => rmSync(sandbox.path(name), { recursive: true, force: true });

  await sandbox.tspack("install", "part0");
  sandbox.write({ "root.json": await sandbox.tspack("spec", "--json", "part0") });
  await sandbox.tspack("gpg", "create", "Bench", "bench@example.org", "--export-secret", "key");
  await timed(tools[1], "gpg", "trust", "-y", "key");
  await timed(tools[1], "list");

  const pushes: number[][] = [[], [], []];
  const installs: number[][] = [[], [], []];
  const tar: Tool = (args) => sandbox.spawn("tar", args);
  const floors: number[] = [];
  const sideBySide: Tool = (archives) =>
    sandbox.spawn(
      "xargs",
      [
        "-n1",
        `-P${availableParallelism()}`,
        "sh",
        "-c",
        'openssl sha256 "$0" && tar xzf "$0" -C s',
      ],
      {
        input: archives.join("\n"),
      },
    );
  // Both install from the cache that Spack has pushed.
  const settings = [
    "-c",
    `mirrors:cache:${sandbox.path("cache1")}`,
    "-c",
    `config:install_tree:root:${sandbox.path("s")}`,
  ];
  await timed(tools[0], "buildcache", "push", "./cache1", "part0");
  await timed(tools[0], ...settings, "install", "--cache-only", "./root.json");
  for (let round = 0; round < ROUNDS; round++) {
    for (const [tool, run] of tools.entries()) {
      remove(`cache${tool}`);
      pushes[tool].push(
        await timed(run, "buildcache", "push", "--update-index", `./cache${tool}`, "part0"),
      );
    }
    for (const [tool, run] of tools.entries()) {
      remove("s");
      installs[tool].push(await timed(run, ...settings, "install", "--cache-only", "./root.json"));
    }
    pushes[2].push(await timed(tar, "czf", "all.tar.gz", "s"));
    remove("s");
    installs[2].push(await timed(tar, "xzf", "all.tar.gz"));
    remove("s");
    mkdirSync(sandbox.path("s"));
    const blobs = filesMatching(sandbox.path("cache1/blobs/**"));
    blobs.sort((a, b) => lstatSync(b).size - lstatSync(a).size);
    floors.push(await timed(sideBySide, ...blobs.slice(0, PACKAGES)));
  }

  function speed(what: string, times: number[][], factor: number): Row {
    const [ours, theirs, floor] = times.map(median);
    const name = `${what} ${PACKAGES} signed binaries, ${LARGE_PAYLOADS.length} of them large`;
    const row = besideSpack(name, [ours, theirs], factor);
    return { ...row, measured: `${row.measured}; ${(ours / floor).toFixed(2)}× the time of tar` };
  }
  const [ours, theirs] = [0, 1].map((tool) =>
    filesMatching(sandbox.path(`cache${tool}/blobs/**`)).reduce(
      (sum, path) => sum + lstatSync(path).size,
      0,
    ),
  );
  const size = {
    name: "Size of their archives",
    measured: `${(ours / theirs).toFixed(3)}× Spack's`,
    target: "≤ 1.1×",
    met: ours <= 1.1 * theirs,
  };
  const [installing, floor] = [speed("Installing", installs, 5), median(floors)];
  const best = speedUp(median(installs[1]) / floor);
  installing.measured += `. Bare tar and SHA-256 on all cores take ${duration(floor)}, and would be ${best}`;
  return [installing, speed("Pushing", pushes, 3), size];
}

export default async function binaries(): Promise<Row[]> {
  if (!hasCheckout("SPACK_PEER")) return [];
  const sandbox = new Sandbox();
  sandbox.env.SPACK_GNUPGHOME = sandbox.path("gnupg");
  try {
    return await compare(sandbox);
  } finally {
    await sandbox.spawn("gpgconf", ["--homedir", sandbox.path("gnupg"), "--kill", "gpg-agent"]);
    sandbox.remove();
  }
}
