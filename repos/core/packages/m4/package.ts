import { versionFromOutput } from "tspack/recipe";
import { hostTool } from "../../support/host-tool.ts";

export default hostTool({
  description: "The GNU macro processor",
  homepage: "https://www.gnu.org/software/m4",
  detection: { executables: [/^g?m4$/], version: versionFromOutput(/GNU M4\)? (\d[\d.]*)/) },
});
