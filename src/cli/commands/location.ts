import { locate } from "../../operations/query/locate.ts";
import { jsonOption } from "../options/json.ts";
import { locationOptions } from "../options/location.ts";
import { defineCommand } from "../parser/command.ts";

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
