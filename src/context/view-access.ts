import type { ViewAccess } from "../view/lock.ts";
import { configOf } from "./config.ts";
import type { Context } from "./context.ts";

export const viewAccessOf = (context: Context): ViewAccess => ({
  locks: configOf(context).get("config").locks !== false,
  warn: context.reporter.warn,
});
