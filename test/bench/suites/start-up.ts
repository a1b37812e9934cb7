import { tspackPath } from "../../support/sandbox.ts";
import { againstBareNode, type Row } from "../measure.ts";

export default async function startUp(): Promise<Row[]> {
  return [againstBareNode("`--version`", { command: [tspackPath, "--version"] }, 2.5)];
}
