import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { TspackError } from "../../system/errors.ts";
import type { Terminal } from "./terminal.ts";

/** A package that failed a check. Its other members say how, and go into the JSON as they are. */
interface Failure {
  readonly node: ConcreteSpec;
  readonly prefix: string;
}

export interface Outcome {
  readonly json: boolean;
  readonly failures: readonly Failure[];
  /** What to say if there are none. */
  readonly success: string;
  readonly error: () => TspackError;
}

/** Returns the exit status, or throws the error that lists the failures. */
export function reportOutcome(
  terminal: Terminal,
  { json, failures, success, error }: Outcome,
): number {
  if (json) {
    terminal.printJson(
      failures.map(({ node: { name, version, hash }, ...rest }) => ({
        name,
        version: version.toString(),
        hash,
        ...rest,
      })),
    );
  } else if (failures.length > 0) throw error();
  else terminal.note(success);
  return failures.length > 0 ? 1 : 0;
}
