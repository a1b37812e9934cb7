import { revokeToken } from "../../../../monitor/database/tokens.ts";
import { withDatabase } from "../../../../operations/monitor/with-database.ts";
import { databaseOption } from "../../../options/monitor.ts";
import { defineCommand } from "../../../parser/command.ts";

export default defineCommand({
  summary: "Stop a token from working, at once",
  aliases: ["remove", "rm"],
  arguments: "NAME",
  options: databaseOption,
  async run({ options, positionals: [name] }, context) {
    await withDatabase(context, options, (database) => revokeToken(database, name));
    context.terminal.status(`Revoked ${name}`);
  },
});
