import { resolve } from "node:path";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import type { MonitorDatabase } from "../../monitor/database/database.ts";
import { messageOf, TspackError } from "../../system/errors.ts";

export async function withDatabase<Result>(
  context: Context,
  options: { readonly database?: string },
  work: (database: MonitorDatabase, path: string) => Result | Promise<Result>,
): Promise<Result> {
  const { MonitorDatabase } = await import("../../monitor/database/database.ts").catch(
    (cause: unknown) => {
      const [reason] = messageOf(cause).split("\n");
      throw new TspackError("NO_SQLITE", `Cannot load libsql, the monitor's database: ${reason}`, {
        cause,
        hint: "It is made for x86-64 and ARM. Serve from such a machine; any machine can report.",
      });
    },
  );
  const path = options.database
    ? resolve(context.workingDirectory, options.database)
    : configOf(context).expandPath("$user_cache_path/monitor/monitor.db");
  const database = MonitorDatabase.open(path);
  try {
    return await work(database, path);
  } finally {
    database.close();
  }
}
