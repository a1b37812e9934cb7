import { defineCommand } from "../command.ts";
import { packageEnvironmentOptions, usePackageEnvironment } from "../package-environment.ts";

export default defineCommand({
  summary: "Show the environment that a package is built in, or run a command in it",
  group: "Build and install",
  arguments: "SPEC...",
  takesCommand: true,
  options: packageEnvironmentOptions,
  examples: ["tspack build-env glog", "tspack build-env glog +gflags -- bash"],
  run: (invocation, context) => usePackageEnvironment("build", invocation, context),
});
