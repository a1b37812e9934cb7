import { describe, expect, test } from "vitest";
import { spackIn } from "../../support/peer.ts";
import { hasCheckout, hasTools } from "../../support/requirements.ts";
import type { Sandbox } from "../../support/sandbox.ts";
import { expectSoundStore } from "../../support/store-checks.ts";
import { temporarySandbox } from "../../support/temporary.ts";
import { eventually, installedNames, linesOf } from "../install/site.ts";

const REPOSITORY = "recipes/spack_repo/site";
/** The build tool `tool` is what gc is after, whenever no build is using it. */
const NEEDS: Record<string, string[]> = {
  tool: [],
  base: [],
  left: ["base", "tool"],
  right: ["base"],
  middle: ["left", "right"],
  appa: ["middle", "tool"],
  appb: ["left"],
  appc: ["right", "tool"],
  appd: ["middle", "appb"],
};

/** A build fails unless all that it needs is whole from its start to its end. */
function recipe(name: string): string {
  const edges = NEEDS[name].map(
    (other) => `    depends_on("${other}", type="${other === "tool" ? "build" : "link"}")`,
  );
  return `import os, time
from spack.package import *

class ${name[0].toUpperCase()}${name.slice(1)}(Package):
    has_code = False
    version("1.0")
${edges.join("\n")}

    def install(self, spec, prefix):
        needed = [node for direct in spec.dependencies() for node in direct.traverse(deptype="link")]
        for _ in range(2):
            assert all(os.path.exists(os.path.join(node.prefix, "done")) for node in needed)
            time.sleep(0.1)
        with open(os.path.join(prefix, "done"), "w") as file:
            file.write("${name}")
        with open(os.path.expanduser("~/events"), "a") as file:
            file.write("built ${name}\\n")
`;
}

function newSite(): Sandbox {
  const recipes = Object.keys(NEEDS).map((name) => [
    `${REPOSITORY}/packages/${name}/package.py`,
    recipe(name),
  ]);
  return temporarySandbox({
    ...Object.fromEntries(recipes),
    [`${REPOSITORY}/repo.yaml`]: "repo: {namespace: site, api: v2.2}",
    ".spack/repos.yaml": `repos:: {site: ../${REPOSITORY}}`,
    ".spack/mirrors.yaml": "mirrors:: {}",
    ".spack/hooks.yaml": "hooks:\n  post_uninstall: [./note]\n",
    ".spack/note": '#!/bin/sh\necho "removed $TSPACK_PACKAGE" >> "$HOME/events"',
  });
}

/** What a command may be refused with because of what the others have done by then. */
const OVERTAKEN = /matches no installed packages|is now needed by|just uninstalled/;

async function work(sandbox: Sandbox, commands: string): Promise<void> {
  for (const command of commands.split("; ")) {
    const { exitCode, stderr } = await sandbox.attempt(command.split(" "));
    const isExcused = !command.startsWith("install") && OVERTAKEN.test(stderr);
    if (!isExcused) expect(exitCode, `${command}\n${stderr}`).toBe(0);
  }
}

const WRITERS = [
  "install appa",
  "install appd",
  "install appc appb",
  "install appb appc; uninstall -y appc",
  "install appd appa; gc -y",
  "install middle; uninstall -y -R left",
  "install right; install appd",
  "install left; uninstall -y -R base; install appa",
  "install appc; gc -y; install appc",
  "install tool; uninstall -y tool",
  "install base; gc -y -b; install appb",
];

/** These repeat their command for as long as the writers work. */
const REGULARS = ["gc -y", "find -dl", "find --json", "load --sh base"];

async function runCrowd(sandbox: Sandbox, sixteenth: () => Promise<unknown>): Promise<void> {
  let isOver = false;
  const regulars = REGULARS.map(async (command) => {
    // Each waits for the next build or removal, rather than taking the CPU from the writers.
    for (let seen = -1; !isOver;) {
      seen = linesOf(sandbox, "events").length;
      await work(sandbox, command);
      await eventually(() => isOver || linesOf(sandbox, "events").length > seen);
    }
  });
  const writers = Promise.all([...WRITERS.map((commands) => work(sandbox, commands)), sixteenth()]);
  await Promise.all([writers.finally(() => (isOver = true)), ...regulars]);
}

/** No package was built while it was installed, and the records say what the events do. */
async function expectEachBuiltOnce(sandbox: Sandbox): Promise<string[]> {
  const present = new Set<string>();
  const events = linesOf(sandbox, "events");
  for (const [event, name] of events.map((line) => line.split(" "))) {
    expect(present.has(name), `${event} ${name} in ${events}`).toBe(event === "removed");
    if (!present.delete(name)) present.add(name);
  }
  expect(await installedNames(sandbox)).toEqual([...present].sort());
  await expectSoundStore(`${sandbox.instance}/opt/spack`);
  return [...present].sort();
}

describe.runIf(hasTools("python3"))("sixteen processes in one store", () => {
  test("install, uninstall, collect and query without harm to each other", async () => {
    const sandbox = newSite();
    await runCrowd(sandbox, () => work(sandbox, "install appa appb appc appd"));
    await expectEachBuiltOnce(sandbox);
    expect(linesOf(sandbox, "events").some((line) => line.startsWith("removed"))).toBe(true);
  });

  test.runIf(hasCheckout("SPACK_PEER"))("do so with Spack among them", async () => {
    const sandbox = newSite();
    async function spack(...args: string[]) {
      const result = await spackIn(sandbox, args, { site: sandbox.path(REPOSITORY) });
      expect(result.exitCode, `${result.stdout}\n${result.stderr}`).toBe(0);
      return result.stdout;
    }
    for (const name of ["appa", "appc", "appd"])
      sandbox.write({ [`${name}.json`]: await sandbox.tspack("spec", "--json", name) });
    // Spack is the slower to start, so the others join once it is at work.
    const installing = spack("install", "--no-cache", "./appd.json", "./appc.json");
    await Promise.race([installing, eventually(() => linesOf(sandbox, "events").length > 0)]);
    await runCrowd(sandbox, () =>
      installing.then(() => spack("install", "--no-cache", "./appa.json")),
    );
    const names = await expectEachBuiltOnce(sandbox);
    expect(await spack("find", "--format", "{name}")).toBe(names.join("\n"));
    await sandbox.tspack("verify", "manifest", "--all");
  });
});
