import { readLogBytes } from "../../build/read-log.ts";
import { onlySpec, specFilesIn } from "../../operations/concretize/parse-request.ts";
import { logOf, nodeFor } from "../../operations/query/logs.ts";
import { jsonOption } from "../options/json.ts";
import { defineCommand } from "../parser/command.ts";

export default defineCommand({
  summary: "Print the build log of an installed, failed or running build",
  group: "Build and install",
  arguments: "SPEC...",
  options: jsonOption,
  examples: ["tspack logs demo-gravity"],
  async run({ positionals, options }, context) {
    const spec = onlySpec(context, positionals, "logs zlib");
    const node = await nodeFor(context, spec, specFilesIn(context, positionals));
    const path = await logOf(context, spec, node);
    const bytes = readLogBytes(path);
    if (options.json)
      context.terminal.printJson({
        name: node.name,
        hash: node.hash,
        path,
        text: bytes.toString(),
      });
    else context.terminal.write(bytes);
  },
});
