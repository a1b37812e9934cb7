import { filesByChecksum } from "../../../operations/query/resources.ts";
import { jsonOption } from "../../options/json.ts";
import { defineCommand } from "../../parser/command.ts";
import { printResource } from "./show.ts";

export default defineCommand({
  summary: "List every patch and resource by its checksum",
  options: { "only-hashes": { type: "boolean", help: "Print the checksums alone" }, ...jsonOption },
  examples: ["tspack resource list"],
  async run({ options }, context) {
    const groups = await filesByChecksum(context);
    if (options.json)
      return context.terminal.printJson(
        options.onlyHashes ? [...groups.keys()] : [...groups.values()].flat(),
      );
    for (const [sha256, files] of groups) {
      if (options.onlyHashes) context.terminal.print(sha256);
      else printResource(context, sha256, files);
    }
  },
});
