import { createToken } from "../../../../monitor/database/tokens.ts";
import { TOKEN_VARIABLE } from "../../../../monitor/vocabulary.ts";
import { withDatabase } from "../../../../operations/monitor/with-database.ts";
import { databaseOption } from "../../../options/monitor.ts";
import { defineCommand } from "../../../parser/command.ts";

export default defineCommand({
  summary: "Make a token and print it, which cannot be done again",
  arguments: "NAME",
  options: databaseOption,
  examples: [`export ${TOKEN_VARIABLE}=$(tspack monitor token create nightly)`],
  run: ({ options, positionals: [name] }, context) =>
    withDatabase(context, options, (database) =>
      context.terminal.print(createToken(database, name)),
    ),
});
