import { versionFromOutput } from "tspack/recipe";
import { extensionPath } from "../../support/extension-path.ts";
import { hostTool } from "../../support/host-tool.ts";

export default hostTool({
  description: "The Perl interpreter",
  homepage: "https://www.perl.org",
  ...extensionPath("PERL5LIB", "lib/perl5"),
  detection: { executables: [/^perl$/], version: versionFromOutput(/\(v(\d[\d.]*)\)/) },
});
