import { listTokens } from "../../../../monitor/database/tokens.ts";
import { withDatabase } from "../../../../operations/monitor/with-database.ts";
import { jsonOption } from "../../../options/json.ts";
import { databaseOption } from "../../../options/monitor.ts";
import { defineCommand } from "../../../parser/command.ts";

export default defineCommand({
  summary: "Show the names of the tokens, and when each was last used",
  aliases: ["ls"],
  options: { ...databaseOption, ...jsonOption },
  async run({ options }, context) {
    const { terminal } = context;
    const tokens = await withDatabase(context, options, listTokens);
    if (options.json) return terminal.printJson(tokens);
    if (tokens.length === 0) return terminal.note("There are no tokens.");
    const width = Math.max(...tokens.map(({ name }) => name.length));
    for (const { name, createdAt, usedAt } of tokens) {
      const use = usedAt ? `last used ${usedAt.slice(0, 10)}` : "never used";
      terminal.print(`${name.padEnd(width)}  made ${createdAt.slice(0, 10)}, ${use}`);
    }
  },
});
