import { versionFromOutput } from "tspack/recipe";
import { hostTool } from "../../support/host-tool.ts";

export default hostTool({
  description: "The Perl interpreter",
  homepage: "https://www.perl.org",
  extendable: true,
  detection: { executables: [/^perl$/], version: versionFromOutput(/\(v(\d[\d.]*)\)/) },
});
