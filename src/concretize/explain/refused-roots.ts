import { formatLocation, TspackError } from "../../system/errors.ts";

/** The errors of several roots as one, so that a single run shows all that there is to mend. */
class RefusedRoots extends TspackError {
  constructor(readonly errors: readonly TspackError[]) {
    const sections = errors.map(({ source, message, hint }) =>
      [`${source ? `${formatLocation(source)}: ` : ""}${message}`, hint ?? []].flat().join("\n"),
    );
    super("UNSATISFIABLE", [`${errors.length} roots cannot be solved.`, ...sections].join("\n\n"));
  }
}

export function refusalOfAll(errors: readonly TspackError[]): TspackError {
  const all = errors.flatMap((error) => (error instanceof RefusedRoots ? error.errors : error));
  return all.length === 1 ? all[0] : new RefusedRoots(all);
}
