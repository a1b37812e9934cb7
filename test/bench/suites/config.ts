import { Sandbox, tspackPath } from "../../support/sandbox.ts";
import { againstBareNode, type Row } from "../measure.ts";

export default async function config(): Promise<Row[]> {
  const sandbox = new Sandbox();
  try {
    const external = (n: number) =>
      `  lib${n}:\n    buildable: false\n    externals:\n    - spec: lib${n}@1.${n}\n      prefix: /usr\n`;
    const externals = Array.from({ length: 100 }, (_, n) => external(n)).join("");
    sandbox.write({ ".spack/packages.yaml": `packages:\n${externals}` });
    const timed = { command: [tspackPath, "config", "get", "packages"], env: sandbox.env };
    return [againstBareNode("`config get packages`, 100 externals", timed, 2.5)];
  } finally {
    sandbox.remove();
  }
}
