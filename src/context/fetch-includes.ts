import { IncludeDue } from "../config/include.ts";
import { messageOf, TspackError } from "../system/errors.ts";
import { configOf } from "./config.ts";
import type { Context } from "./context.ts";

/** One at a time, since an include may itself include others. */
function nextDue(context: Context): IncludeDue | undefined {
  context.includeFetches.isFetching = true;
  try {
    void configOf(context).scopes;
    return undefined;
  } catch (error) {
    return error instanceof IncludeDue ? error : undefined;
  } finally {
    context.includeFetches.isFetching = false;
  }
}

/**
 * Downloads the remote includes that the config lacks, or has had for too long. Any other fault of
 * the config is left to whatever reads it, since `help` and `config edit` must work in spite of one.
 */
export async function fetchIncludes(context: Context): Promise<void> {
  const { variables, settings, includeFetches } = context;
  const insecure = settings.assignments.includes("config:verify_ssl:false");
  for (let due = nextDue(context); due; due = nextDue(context)) {
    const { include, source } = due;
    const { fetchInclude } = await import("../config/fetch-include.ts");
    const failure = await fetchInclude(include, { variables, insecure }).then(
      () => undefined,
      (cause: unknown) =>
        new TspackError("INCLUDE_NOT_FETCHED", `Cannot fetch an include. ${messageOf(cause)}`, {
          source,
          hint: cause instanceof TspackError ? cause.hint : undefined,
          cause,
        }),
    );
    includeFetches.outcomes.set(include.destination, failure);
  }
}
