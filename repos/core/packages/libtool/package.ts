import { versionFromOutput } from "tspack/recipe";
import { hostTool } from "../../support/host-tool.ts";

export default hostTool({
  description: "Builds shared libraries for automake",
  homepage: "https://www.gnu.org/software/libtool",
  detection: {
    executables: [/^g?libtool(ize)?$/],
    version: versionFromOutput(/GNU libtool\) (\d[\d.]*)/),
  },
});
