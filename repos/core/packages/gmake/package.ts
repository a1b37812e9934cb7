import { versionFromOutput } from "tspack/recipe";
import { hostTool } from "../../support/host-tool.ts";

export default hostTool({
  description: "GNU make, which runs the rules of a makefile",
  homepage: "https://www.gnu.org/software/make",
  detection: { executables: [/^g?make$/], version: versionFromOutput(/^GNU Make (\S+)/) },
});
