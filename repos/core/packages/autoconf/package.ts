import { versionFromOutput } from "tspack/recipe";
import { hostTool } from "../../support/host-tool.ts";

export default hostTool({
  description: "Generates configure scripts",
  homepage: "https://www.gnu.org/software/autoconf",
  detection: {
    executables: [/^autoconf$/],
    version: versionFromOutput(/GNU Autoconf\) (\d[\d.]*)/),
  },
});
