import { defineCommand } from "../command.ts";
import { locate, locationOptions } from "../locate.ts";

export default defineCommand({
  summary: "Print where a package, its recipe or its build is",
  group: "Find and use",
  arguments: "[SPEC...]",
  options: locationOptions,
  examples: ["tspack location -i glog", '. "$(tspack location -r)/share/spack/setup-env.sh"'],
  async run({ options, positionals }, context) {
    context.terminal.print(await locate(context, options, positionals));
  },
});
