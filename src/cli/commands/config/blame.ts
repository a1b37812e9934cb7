import { reportUnsupportedKeys } from "../../../config/unsupported-keys.ts";
import { renderLines } from "../../../config/yaml/render.ts";
import { entryOf, type YamlNode } from "../../../config/yaml/tree.ts";
import { configFor, documentOf, originsOf } from "../../../operations/query/config.ts";
import { formatLocation } from "../../../system/errors.ts";
import { jsonOption } from "../../options/json.ts";
import { defineCommand } from "../../parser/command.ts";
import { viewingOptions } from "./get.ts";

/** Gives a line to each item of a list in brackets that several files have contributed to. */
function spreadMixedLists(node: YamlNode): YamlNode {
  if (node.kind === "scalar") return node;
  if (node.kind === "list")
    return { ...node, flow: node.flow && node.items.every(({ file }) => file === node.file) };
  const entries = node.entries.map((entry) => ({ ...entry, value: spreadMixedLists(entry.value) }));
  return { ...node, flow: false, entries };
}

export default defineCommand({
  summary: "Print the merged settings, each with the file and line that it comes from",
  arguments: "[SECTION]",
  options: { ...viewingOptions, ...jsonOption },
  async run({ positionals: [section], options: { scope, group, json } }, context) {
    const { terminal } = context;
    const document = documentOf(await configFor(context, group), section, scope);
    reportUnsupportedKeys(entryOf(document, "spack")?.value ?? document, terminal.warn);
    if (json) return terminal.printJson(originsOf(document));
    const lines = renderLines(spreadMixedLists(document));
    const places = lines.map(({ origin: { file, line } }) =>
      file ? formatLocation({ file, line }) : "---",
    );
    const width = places.reduce((widest, place) => Math.max(widest, place.length), 0);
    const rows = lines.map(
      ({ text }, at) => `${terminal.paint("cyan", places[at].padEnd(width))}  ${text}`,
    );
    terminal.print(rows.join("\n"));
  },
});
