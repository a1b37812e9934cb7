import { renderYaml } from "../../../config/yaml/render.ts";
import { toValue } from "../../../config/yaml/tree.ts";
import { configFor, documentOf } from "../../../operations/query/config.ts";
import { scopeOption } from "../../options/config.ts";
import { jsonOption } from "../../options/json.ts";
import { defineCommand } from "../../parser/command.ts";

export const viewingOptions = {
  ...scopeOption,
  group: { type: "string", value: "NAME", help: "Apply the overrides of this group of specs" },
} as const;

export default defineCommand({
  summary: "Print the merged settings of a section, or of all",
  arguments: "[SECTION]",
  options: { ...viewingOptions, ...jsonOption },
  examples: ["tspack config get packages", "tspack config --scope user get config"],
  async run({ positionals: [section], options: { scope, json, group } }, context) {
    const document = documentOf(await configFor(context, group), section, scope);
    context.terminal.write(json ? `${JSON.stringify(toValue(document))}\n` : renderYaml(document));
  },
});
