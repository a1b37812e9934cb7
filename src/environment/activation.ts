import type { EnvironmentModification, Variables } from "../shell/modification.ts";
import { UndoLog } from "../shell/undo-log.ts";
import type { Warn } from "../system/errors.ts";

const OWNER = "environment";

/** What the shell knows of its environment. The first two are Spack's names. */
export interface ActivationMarks {
  readonly SPACK_ENV?: string;
  readonly SPACK_ENV_VIEW?: string;
  /** The text that was put before the prompt. */
  readonly TSPACK_ENV_PROMPT?: string;
}

/** Reads no file, so it works when the environment is gone. */
export function deactivated(variables: Variables, warn: Warn): Variables {
  const log = new UndoLog(variables, warn);
  if (variables.SPACK_ENV_VIEW && !log.owners().has(OWNER))
    warn(`tspack did not activate ${variables.SPACK_ENV}, so its view stays on the search paths.`);
  log.undo(OWNER);
  return {
    ...log.variables,
    SPACK_ENV: undefined,
    SPACK_ENV_VIEW: undefined,
    TSPACK_ENV_PROMPT: undefined,
  };
}

export function activated(
  variables: Variables,
  marks: ActivationMarks,
  modifications: readonly EnvironmentModification[],
  warn: Warn,
): Variables {
  const log = new UndoLog(variables, warn);
  const owners = [OWNER];
  log.apply(modifications.map((modification) => ({ modification, owners })));
  return { ...log.variables, ...marks };
}
