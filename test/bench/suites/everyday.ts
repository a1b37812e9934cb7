import { rmSync } from "node:fs";
import { EMPTY_LOCKFILE, lockfileText } from "../../../src/environment/lockfile.ts";
import { Store } from "../../../src/store/store.ts";
import { largeGraph } from "../../support/large-store.ts";
import { hasCheckout } from "../../support/requirements.ts";
import { Sandbox } from "../../support/sandbox.ts";
import { writeFiles } from "../../support/scratch.ts";
import { besideSpack, timeTools } from "../beside-spack.ts";
import type { Row } from "../measure.ts";
import { stockStore } from "../stocked-store.ts";

const FILES_EACH = 400;

async function compare(sandbox: Sandbox): Promise<Row[]> {
  const nodes = largeGraph(1000);
  const tools = await stockStore(sandbox, nodes);
  const node = nodes.find(({ name }) => name === "lib24")!;
  const store = new Store({ root: `${sandbox.instance}/opt/spack` });
  for (const member of node.traverse().filter(({ external }) => !external)) {
    // Shared folders, so that neither tool can link a whole one.
    const name = (at: number) => `share/${at % 20}/${member.name}-${at}`;
    const files = Array.from({ length: FILES_EACH }, (_, at) => [name(at), ""]);
    writeFiles(store.prefixOf(member), Object.fromEntries(files));
    rmSync(`${store.prefixOf(member)}/bin/tool`);
    rmSync(`${store.prefixOf(member)}/lib/pkgconfig/tool.pc`);
  }
  const roots = [{ request: node.name, group: "default", node }];
  sandbox.write({
    "e/spack.yaml": `spack:\n  specs: [${node.name}]\n  view: true\n`,
    "e/spack.lock": lockfileText({ ...EMPTY_LOCKFILE, roots }),
  });
  const row = async (name: string, words: string, options = {}) =>
    besideSpack(name, await timeTools(tools, words.split(" "), options));
  const prepare = () => rmSync(sandbox.path("e/.spack-env"), { recursive: true, force: true });
  return [
    await row("`--version`", "--version"),
    await row("`find`, 1,000 installed", "find"),
    await row("`load --sh` of 25 packages", "load --sh lib24"),
    await row("A new view of 10,000 files", "-e ./e env view regenerate", { prepare, rounds: 3 }),
    await row("`env activate --sh`, 25 packages", "env activate --sh ./e"),
  ];
}

export default async function everyday(): Promise<Row[]> {
  if (!hasCheckout("SPACK_PEER")) return [];
  const sandbox = new Sandbox();
  try {
    return await compare(sandbox);
  } finally {
    sandbox.remove();
  }
}
