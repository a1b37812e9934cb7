import { versionFromOutput } from "tspack/recipe";
import { extensionPath } from "../../support/extension-path.ts";
import { hostTool } from "../../support/host-tool.ts";

export default hostTool({
  description: "The R language for statistics",
  homepage: "https://www.r-project.org",
  tags: ["host-tool"],
  ...extensionPath("R_LIBS", "rlib/R/library"),
  detection: { executables: [/^R$/], version: versionFromOutput(/^R version (\d[\d.]*)/) },
});
