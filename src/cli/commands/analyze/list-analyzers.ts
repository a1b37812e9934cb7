import { analyzersOf } from "../../../analyze/analyzers.ts";
import { configOf } from "../../../context/config.ts";
import { jsonOption } from "../../options/json.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "List the built-in analyzers and those of analyzers.yaml",
  aliases: ["list"],
  options: jsonOption,
  async run({ options }, context) {
    const { terminal } = context;
    const rows = analyzersOf(configOf(context)).map(({ name, description }) => ({
      name,
      description,
    }));
    if (options.json) return terminal.printJson(rows);
    const width = Math.max(...rows.map(({ name }) => name.length));
    for (const { name, description } of rows)
      terminal.print(`${name.padEnd(width)}  ${description}`);
  },
});
