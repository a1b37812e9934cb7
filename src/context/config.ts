import { activeLocationOf } from "./active-environment.ts";
import { oncePerContext, type Context } from "./context.ts";
import { configWith } from "./layer-config.ts";

export const configOf = oncePerContext((context) => configWith(context, activeLocationOf(context)));

/** Whether `config:debug` is set. It is asked while an error is shown, so it never throws. */
export function debugIsConfigured(context: Context): boolean {
  try {
    // The command opened config in a copy of this context, and has given its warnings.
    const quiet = { ...context, reporter: { ...context.reporter, warn: () => {} } };
    return configOf(quiet).get("config").debug === true;
  } catch {
    return false;
  }
}
