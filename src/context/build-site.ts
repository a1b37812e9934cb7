import { availableParallelism } from "node:os";
import type { BuildServices } from "../build/build-environment.ts";
import { buildSettings, type BuildOverrides } from "../build/build-settings.ts";
import { configOf } from "./config.ts";
import type { Context } from "./context.ts";
import { reposOf } from "./repos.ts";
import { storeOf } from "./store.ts";

export async function buildServicesOf(
  context: Context,
  overrides: BuildOverrides,
): Promise<BuildServices> {
  const repositories = await reposOf(context);
  return {
    settings: buildSettings(configOf(context), context.variables, overrides),
    store: storeOf(context),
    repositories,
    openSession: (options) => repositories.openSession(options),
    knownFolders: new Map(),
    knownDrivers: new Map(),
  };
}

/** A number from a file serves many machines, so it is capped by this one's processors. */
export function configuredJobs(context: Context): number {
  const config = configOf(context);
  const jobs = config.get("config").build_jobs ?? 16;
  const isTyped = context.settings.assignments.some((setting) =>
    setting.startsWith("config:build_jobs"),
  );
  return Math.max(1, isTyped ? jobs : Math.min(jobs, availableParallelism()));
}
