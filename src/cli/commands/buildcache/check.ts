import { resolve } from "node:path";
import { shownUrl } from "../../../context/mirrors.ts";
import { checkCaches } from "../../../operations/share/check-caches.ts";
import { formatSpec, labelOf } from "../../../spec/format.ts";
import { writeFileAtomic } from "../../../system/atomic-file.ts";
import { countOf } from "../../../system/count-of.ts";
import { withoutCredentials } from "../../../system/public-url.ts";
import { jsonOption } from "../../options/json.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Tell whether the build caches have these packages; exit 1 if one lacks any",
  arguments: "[SPEC...]",
  description: "Without a spec, it checks every package of the active environment.",
  options: {
    "mirror-url": { type: "string", short: "m", value: "URL", help: "Check this mirror only" },
    "output-file": {
      type: "string",
      short: "o",
      value: "FILE",
      help: "Write what is lacking as JSON",
    },
    scope: { type: "string", value: "SCOPE", help: "Check the mirrors of this scope only" },
    ...jsonOption,
  },
  async run({ options, positionals }, context) {
    const { terminal } = context;
    const { nodes, mirrors } = await checkCaches(context, positionals, options);
    const rebuilds: Record<string, unknown> = {};
    for (const { mirror, lacking } of mirrors) {
      const mirrorUrl = shownUrl(mirror);

      if (!options.json) {
        terminal.status(
          `${mirrorUrl} has ${nodes.length - lacking.length} of ${countOf(nodes.length, "spec")}.`,
        );
        for (const node of lacking) terminal.print(`  ${labelOf(node)} needs to be rebuilt`);
      }
      const rebuildSpecs = lacking.map((node) => ({
        short_spec: formatSpec(node, "{name}{@version}{variants}{ arch=architecture}{/hash:7}"),
        hash: node.hash,
      }));
      const mirrorName = withoutCredentials(mirror.name);
      if (lacking.length > 0) rebuilds[mirrorUrl] = { mirrorName, mirrorUrl, rebuildSpecs };
    }
    const file = options.outputFile;
    if (file) writeFileAtomic(resolve(context.workingDirectory, file), JSON.stringify(rebuilds));
    if (options.json) terminal.printJson(rebuilds);
    return Object.keys(rebuilds).length > 0 ? 1 : 0;
  },
});
