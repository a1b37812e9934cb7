import { versionFromOutput } from "tspack/recipe";
import { hostTool } from "../../support/host-tool.ts";
import { reportedPrefix } from "../../support/reported-prefix.ts";

export default hostTool({
  description: "The Python interpreter",
  homepage: "https://www.python.org",
  extendable: true,
  detection: {
    executables: [/^python3$/],
    version: versionFromOutput(/^Python (\d[\d.]*\d)/),
    describe: reportedPrefix("-c", "import sys; print(sys.base_prefix)"),
  },
});
