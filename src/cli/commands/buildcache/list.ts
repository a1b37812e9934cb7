import { specsFromArguments } from "../../../operations/concretize/parse-request.ts";
import { listed } from "../../../operations/query/find.ts";
import {
  forThisHost,
  indexedMatches,
  whyNothing,
} from "../../../operations/share/search-caches.ts";
import { nodeToJson } from "../../../spec/spec-json.ts";
import { compareNodes } from "../../../spec/tree.ts";
import { countOf } from "../../../system/count-of.ts";
import { hashLengthOf, hashOptions } from "../../options/hashes.ts";
import { jsonOption } from "../../options/json.ts";
import { formatListing } from "../../output/package-listing.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "List the packages in the configured build caches",
  arguments: "[SPEC...]",
  options: {
    ...hashOptions,
    namespaces: { type: "boolean", short: "N", help: "Show namespaces" },
    variants: { type: "boolean", short: "v", help: "Show variants" },
    allarch: {
      type: "boolean",
      short: "a",
      help: "Include those for other systems and processors",
    },
    ...jsonOption,
  },
  async run({ options, positionals }, context) {
    const { terminal } = context;
    const specs = positionals.length > 0 ? specsFromArguments(context, positionals) : [undefined];
    const matches = await Promise.all(specs.map((spec) => indexedMatches(context, spec)));
    const found = [...new Set(matches.flat())];
    const shown = options.allarch ? found : forThisHost(found);
    if (options.json) return terminal.printJson(shown.sort(compareNodes).map(nodeToJson));
    if (terminal.outputIsTerminal) terminal.status(`${countOf(shown.length, "cached build")}.`);
    if (found.length === 0) terminal.note(whyNothing(context));
    else if (shown.length === 0)
      terminal.note(`--allarch shows ${found.length} for other machines.`);
    terminal.write(
      formatListing(shown.map(listed), {
        format: `{${options.namespaces ? "fullname" : "name"}}{@version}${options.variants ? "{variants}" : ""}`,
        hashLength: hashLengthOf(options),
        groups: true,
        width: terminal.outputIsTerminal ? terminal.columns : undefined,
        paint: terminal.paint,
      }),
    );
  },
});
