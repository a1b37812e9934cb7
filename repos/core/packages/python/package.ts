import { versionFromOutput } from "tspack/recipe";
import { hostTool } from "../../support/host-tool.ts";

export default hostTool({
  description: "The Python interpreter",
  homepage: "https://www.python.org",
  extendable: true,
  detection: {
    executables: [/^python3$/],
    version: versionFromOutput(/^Python (\d[\d.]*\d)/),
    // The program may be a version manager's shim, or belong to a virtual environment.
    async describe([path], { output }) {
      const prefix = (await output(path, ["-c", "import sys; print(sys.base_prefix)"])).trim();
      return prefix === "" ? undefined : { prefix };
    },
  },
});
