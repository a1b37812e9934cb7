import { versionFromOutput } from "tspack/recipe";
import { hostTool } from "../../support/host-tool.ts";
import { reportedPrefix } from "../../support/reported-prefix.ts";

export default hostTool({
  description: "The Rust compiler, with cargo",
  homepage: "https://www.rust-lang.org",
  tags: ["host-tool"],
  detection: {
    executables: [/^rustc$/],
    version: versionFromOutput(/^rustc (\d[\d.]*)/),
    describe: reportedPrefix("--print", "sysroot"),
  },
});
