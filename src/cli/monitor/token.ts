import { createToken, listTokens, revokeToken } from "../../monitor/database/tokens.ts";
import { TOKEN_VARIABLE } from "../../monitor/vocabulary.ts";
import { defineCommand, defineGroup } from "../command.ts";
import { jsonOption } from "../json-option.ts";
import { databaseOption, withDatabase } from "./with-database.ts";

const create = defineCommand({
  summary: "Make a token and print it, which cannot be done again",
  arguments: "NAME",
  options: databaseOption,
  examples: [`export ${TOKEN_VARIABLE}=$(tspack monitor token create nightly)`],
  run: ({ options, positionals: [name] }, context) =>
    withDatabase(context, options, (database) =>
      context.terminal.print(createToken(database, name)),
    ),
});

const list = defineCommand({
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

const revoke = defineCommand({
  summary: "Stop a token from working, at once",
  aliases: ["remove", "rm"],
  arguments: "NAME",
  options: databaseOption,
  async run({ options, positionals: [name] }, context) {
    await withDatabase(context, options, (database) => revokeToken(database, name));
    context.terminal.status(`Revoked ${name}`);
  },
});

export const token = defineGroup({
  summary: "Manage the tokens that may write to this machine's monitor",
  subcommands: { create, list, revoke },
});
