import { join } from "node:path";
import { storeOf } from "../../../context/store.ts";
import { viewMembers } from "../../../operations/environment/shared-view.ts";
import { listed } from "../../../operations/query/find.ts";
import { labelOf } from "../../../spec/format.ts";
import { jsonOption } from "../../options/json.ts";
import { viewOptions } from "../../options/view.ts";
import { formatListing } from "../../output/package-listing.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "List the packages of a view",
  aliases: ["status", "check"],
  arguments: "PATH [SPEC...]",
  options: { ...viewOptions, ...jsonOption },
  async run({ options, positionals: [path, ...words] }, context) {
    const { terminal } = context;
    const { root, members } = await viewMembers(context, path, words, options);
    if (options.json) {
      return terminal.printJson(
        members.map(({ node, prefix, folder: below }) => ({
          name: node.name,
          version: node.version,
          hash: node.hash,
          prefix,
          path: join(root, below),
          installed: storeOf(context).isInstalled(node),
        })),
      );
    }
    const nodes = members.map(({ node }) => node);
    if (nodes.length === 0) return terminal.warn(`tspack has put no package into ${root}.`);
    terminal.status(`Packages linked in ${root}:`);
    terminal.write(
      formatListing(nodes.map(listed), { hashLength: 7, groups: true, paint: terminal.paint }),
    );
    for (const node of nodes.filter((one) => !storeOf(context).isInstalled(one)))
      terminal.warn(`${labelOf(node)} is no longer installed.`);
  },
});
