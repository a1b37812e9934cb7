import { versionFromOutput } from "tspack/recipe";
import { hostTool } from "../../support/host-tool.ts";

export default hostTool({
  description: "Reads compiler and linker flags from .pc files",
  homepage: "http://pkgconf.org",
  provides: ["pkgconfig"],
  detection: { executables: [/^pkgconf$/], version: versionFromOutput(/^(\d+(?:\.\d+)+)/) },
});
