import { existsSync } from "node:fs";
import { join } from "node:path";
import { genericPackage } from "tspack/recipe";

export default genericPackage({
  description: "An empty virtual environment, which keeps the system's modules out of builds",
  homepage: "https://docs.python.org/3/library/venv.html",
  hasCode: false,
  versions: [{ version: "1.0" }],
  dependencies: [{ spec: "python", type: ["build", "run"] }],
  async install({ prefix, dependency, run }) {
    const python = dependency("python");
    const series = python.spec.version.split(".").slice(0, 2).join(".");
    const exact = join(python.prefix, "bin", `python${series}`);
    const program = existsSync(exact) ? exact : join(python.prefix, "bin", "python3");
    await run(program, ["-m", "venv", "--without-pip", prefix]);
  },
});
