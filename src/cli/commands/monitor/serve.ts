import { once } from "node:events";
import type { MonitorDatabase } from "../../../monitor/database/database.ts";
import { createToken, listTokens } from "../../../monitor/database/tokens.ts";
import { startServer } from "../../../monitor/server/server.ts";
import { DEFAULT_PORT, TOKEN_VARIABLE } from "../../../monitor/vocabulary.ts";
import { withDatabase } from "../../../operations/monitor/with-database.ts";
import { usageError } from "../../../system/errors.ts";
import { isLoopback } from "../../../system/is-loopback.ts";
import { databaseOption } from "../../options/monitor.ts";
import type { Terminal } from "../../output/terminal.ts";
import { defineCommand } from "../../parser/command.ts";

const HIGHEST_PORT = 65_535;

function offerFirstToken(terminal: Terminal, database: MonitorDatabase): void {
  if (listTokens(database).length > 0) return;
  const token = createToken(database, "first");
  terminal.status("Builds need this token to report. It is shown only now:");
  terminal.print(`    export ${TOKEN_VARIABLE}=${token}`);
}

export default defineCommand({
  summary: "Collect reports of builds, and show them on a web page",
  description:
    "Anyone who can connect can read. Writing needs a token, which the first start prints.",
  options: {
    host: { type: "string", value: "ADDRESS", help: "Listen here in place of 127.0.0.1" },
    port: { type: "integer", short: "p", help: `In place of ${DEFAULT_PORT}; 0 for any free port` },
    "allow-host": { type: "list", value: "NAME", help: "A name that a reverse proxy passes on" },
    ...databaseOption,
  },
  examples: ["tspack monitor serve", "tspack monitor serve --port 9000 --database builds.db"],
  async run({ options }, context) {
    const { terminal } = context;
    const { port = DEFAULT_PORT } = options;
    // To Node, an empty address means every interface.
    const host = options.host || "127.0.0.1";
    if (port < 0 || port > HIGHEST_PORT) throw usageError(`--port must be 0 to ${HIGHEST_PORT}.`);
    await withDatabase(context, options, (database, path) =>
      context.interruptible(async (signal) => {
        const { warn } = terminal;
        const allowedHosts = options.allowHost;
        const server = await startServer({ database, host, port, allowedHosts, warn });
        try {
          if (!isLoopback(host)) {
            warn(`Anyone who can reach ${host} can read the logs, and tokens travel unencrypted.`);
          }
          terminal.status(`The data is in ${path}`);
          offerFirstToken(terminal, database);
          terminal.status(`The monitor is at ${server.url}`);
          if (!signal.aborted) await once(signal, "abort");
        } finally {
          await server.close();
        }
      }),
    );
  },
});
