import { versionFromOutput } from "tspack/recipe";
import { hostTool } from "../../support/host-tool.ts";
import { reportedPrefix } from "../../support/reported-prefix.ts";

export default hostTool({
  description: "The Go compiler and its build tool",
  homepage: "https://go.dev",
  tags: ["host-tool"],
  detection: {
    executables: [/^go$/],
    version: versionFromOutput(/^go version go(\d[\d.]*)/, ["version"]),
    describe: reportedPrefix("env", "GOROOT"),
  },
  setupDependentBuildEnvironment(env) {
    // It would otherwise download the release that go.mod names, and build with that.
    env.set("GOTOOLCHAIN", "local");
  },
});
