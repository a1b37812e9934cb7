import { defineCommand } from "../parser/command.ts";
import { packageEnvironmentOptions, usePackageEnvironment } from "./build-env.ts";

export default defineCommand({
  summary: "Show the environment that a package is tested in, or run a command in it",
  group: "Build and install",
  arguments: "SPEC...",
  takesCommand: true,
  options: packageEnvironmentOptions,
  examples: ["tspack test-env glog -- bash"],
  run: (invocation, context) => usePackageEnvironment("test", invocation, context),
});
