import { existsSync } from "node:fs";
import { join } from "node:path";
import { instanceRoot } from "../config/expand-path.ts";
import { bootstrapRoot } from "../config/locations.ts";
import { configOf } from "./config.ts";
import type { Context } from "./context.ts";

/** Holds a link to each tool that `bootstrap now` has installed. Finding it takes no config. */
export const toolLinksFolder = (context: Context): string =>
  join(instanceRoot(context), "var", "tspack", "bootstrap-bin");

/** Puts those tools last on PATH, for all that tspack starts. */
export function withBootstrappedTools<Given extends Context>(context: Given): Given {
  const folder = toolLinksFolder(context);
  if (!existsSync(folder)) return context;
  const PATH = [context.variables.PATH, folder].filter(Boolean).join(":");
  return { ...context, variables: { ...context.variables, PATH } };
}

/** Beside Spack's own bootstrap store, which is left alone. */
export const bootstrapStoreRoot = (context: Context): string =>
  join(bootstrapRoot(configOf(context)), "tspack-store");
