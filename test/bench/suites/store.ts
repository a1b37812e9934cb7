import { fillStore, largeGraph } from "../../support/large-store.ts";
import { Sandbox, tspackPath } from "../../support/sandbox.ts";
import { againstBareNode, type Row } from "../measure.ts";

async function queries(count: number, limit: number, commands: string[]): Promise<Row[]> {
  const sandbox = new Sandbox();
  try {
    await fillStore(`${sandbox.instance}/opt/spack`, largeGraph(count), 500);
    return commands.map((words) => {
      const timed = { command: [tspackPath, ...words.split(" ")], env: sandbox.env };
      return againstBareNode(`\`${words}\`, ${count.toLocaleString("en")} installed`, timed, limit);
    });
  } finally {
    sandbox.remove();
  }
}

export default async function store(): Promise<Row[]> {
  return [
    ...(await queries(1000, 2.5, ["find", "find -lv", "find lib24", "load --sh lib24"])),
    ...(await queries(10_000, 5, ["find lib24", "load --sh lib24"])),
  ];
}
