import { defineCommand } from "../command.ts";
import { jsonOption } from "../json-option.ts";
import { locate, locationOptions } from "../locate.ts";

export default defineCommand({
  summary: "Print where a package, its recipe or its build is",
  group: "Find and use",
  arguments: "[SPEC...]",
  options: { ...locationOptions, ...jsonOption },
  examples: ["tspack location -i glog", '. "$(tspack location -r)/share/spack/setup-env.sh"'],
  async run({ options, positionals }, context) {
    const path = await locate(context, options, positionals);
    if (options.json) context.terminal.printJson({ path });
    else context.terminal.print(path);
  },
});
