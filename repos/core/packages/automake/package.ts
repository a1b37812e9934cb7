import { versionFromOutput } from "tspack/recipe";
import { hostTool } from "../../support/host-tool.ts";

export default hostTool({
  description: "Generates the makefile templates that configure scripts fill in",
  homepage: "https://www.gnu.org/software/automake",
  detection: {
    executables: [/^automake$/],
    version: versionFromOutput(/GNU automake\) (\d[\d.]*)/),
  },
});
