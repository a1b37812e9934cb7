import { versionFromOutput } from "tspack/recipe";
import { hostTool } from "../../support/host-tool.ts";

export default hostTool({
  description: "The original reader of .pc files",
  homepage: "https://www.freedesktop.org/wiki/Software/pkg-config",
  provides: ["pkgconfig"],
  // Later version numbers are pkgconf's, which often goes by this name too.
  detection: { executables: [/^pkg-config$/], version: versionFromOutput(/^(0\.\d\d[\d.]*)/) },
});
