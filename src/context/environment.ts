import { Environment } from "../environment/environment.ts";
import type { EnvironmentLocation } from "../environment/location.ts";
import { TspackError } from "../system/errors.ts";
import { acquireLock, NO_LOCK } from "../system/lock.ts";
import { activeLocationOf, contextIn, environmentLockPath } from "./active-environment.ts";
import { configOf } from "./config.ts";
import { oncePerContext, type Context } from "./context.ts";

export const environmentOf = oncePerContext((context): Environment | undefined => {
  const location = activeLocationOf(context);
  return location && new Environment(location, configOf(context));
});

/** `what` is a command or an option, for the message. */
export function requireEnvironment(context: Context, what: string): Environment {
  const environment = environmentOf(context);
  if (environment) return environment;
  throw new TspackError("NO_ENVIRONMENT", `\`tspack ${what}\` requires an active environment.`, {
    hint: `Activate one with \`tspack env activate NAME\`, or run \`tspack -e NAME ${what}\`.`,
  });
}

export function openEnvironment(context: Context, location: EnvironmentLocation): Environment {
  return new Environment(location, configOf(contextIn(context, location)));
}

/**
 * Runs `work` on the files as they are once no other process, Spack included, is changing them.
 * Without this, of two commands that each add a root, the second would undo the first.
 */
export async function changeEnvironment<Result>(
  context: Context,
  environment: Environment,
  work: () => Result | Promise<Result>,
): Promise<Result> {
  const path = environmentLockPath(environment);
  const onWait = (): void =>
    context.reporter.note(`Waiting for another process that is changing ${environment.name}`);
  const usesLocks = environment.config.get("config").locks ?? true;
  const lock = usesLocks
    ? await context.interruptible((signal) =>
        acquireLock({ path }, "exclusive", { onWait, signal }),
      )
    : NO_LOCK;
  try {
    environment.reload();
    return await work();
  } finally {
    lock.release();
  }
}
