import { configOf } from "../../../context/config.ts";
import { rowsOf, sourcesIn } from "../../../operations/configure/list-repositories.ts";
import { requireAtMostOne } from "../../../system/require-at-most-one.ts";
import { defineCommand } from "../../parser/command.ts";

const MARKS = {
  installed: ["green", "[+]"],
  uninitialized: ["dim", " - "],
  error: ["red", "[-]"],
} as const;

export default defineCommand({
  summary: "Show the repositories, best first",
  aliases: ["ls"],
  options: {
    scope: { type: "string", help: "Only those that this config scope names" },
    names: { type: "boolean", help: "Only their names in the config" },
    namespaces: { type: "boolean", help: "Only their namespaces" },
    json: { type: "boolean", help: "Print JSON" },
  },
  run({ options }, context) {
    requireAtMostOne(options, ["names", "namespaces", "json"]);
    const { terminal } = context;
    const config = configOf(context);
    const sources = sourcesIn(config, options.scope);
    if (options.names) return sources.forEach(({ name }) => terminal.print(name));
    const rows = sources.flatMap((source) => rowsOf(config, source));
    if (options.json) return terminal.print(JSON.stringify(rows, null, 2));
    const width = Math.max(...rows.map(({ namespace }) => namespace.length)) + 3;
    for (const { namespace, path, api_version: api, status, error } of rows) {
      const [style, mark] = MARKS[status];
      if (!options.namespaces)
        terminal.print(
          `${terminal.paint(style, mark)} ${namespace.padEnd(width)} ${api.padEnd(7)} ${path}`,
        );
      else if (status === "installed") terminal.print(namespace);
      if (error) terminal.warn(`${namespace}: ${error}`);
    }
  },
});
