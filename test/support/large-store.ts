import { mkdirSync } from "node:fs";
import type { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import { recordRunHooks } from "../../src/store/record-run-hooks.ts";
import { Store } from "../../src/store/store.ts";
import { externalAt, hookSources, makeNode } from "./installed.ts";
import { writeFiles } from "./scratch.ts";

const STACK_SIZE = 25;
const LINK_DEPENDENCIES = 3;

/**
 * Stacks of 25 packages, each linked to the three before it, so `lib24` needs 24 others to run.
 * The records are of a real size: a full target description, variants and six edges.
 */
export function largeGraph(count: number): ConcreteSpec[] {
  const target = "zen3";
  const tools = ["gcc@12.2.0", "gmake@4.3"].map((name) =>
    makeNode(name, {}, { ...externalAt("/usr"), target }),
  );
  const glibc = makeNode("glibc@2.36", {}, { ...externalAt("/usr"), target });
  const variants = new Map<string, boolean | string>([
    ["build_system", "cmake"],
    ["build_type", "Release"],
    ["ipo", false],
    ["shared", true],
  ]);
  const libraries: ConcreteSpec[] = [];
  for (let index = 0; index < count - tools.length - 1; index++) {
    const below = libraries.slice(index - Math.min(LINK_DEPENDENCIES, index % STACK_SIZE));
    libraries.push(
      makeNode(
        `lib${index}@1.${index % 40}`,
        { b: tools, l: [glibc], bl: below },
        { variants, target },
      ),
    );
  }
  return [...tools, glibc, ...libraries];
}

/** Installs `nodes`, which come after their dependencies, committing `batch` at a time. */
export async function fillStore(root: string, nodes: ConcreteSpec[], batch = 1): Promise<void> {
  const store = new Store({ root });
  const sources = hookSources(store, {
    "lib0 dependentRun": (env, { name }) => env.prependPath("PLUGINS", name),
  });
  for (let start = 0; start < nodes.length; start += batch) {
    const group = nodes.slice(start, start + batch);
    for (const node of group.filter(({ external }) => !external)) {
      // Only the first stack is ever loaded. Files for the rest would take minutes to write and sync.
      if (Number(node.name.slice("lib".length)) >= STACK_SIZE) {
        mkdirSync(`${store.prefixOf(node)}/empty`, { recursive: true });
        continue;
      }
      writeFiles(store.claimPrefix(node).path, { "bin/tool": "", "lib/pkgconfig/tool.pc": "" });
      await recordRunHooks(node, sources);
    }
    await Promise.all(group.map((node) => store.commit(node, { explicit: true })));
  }
}
