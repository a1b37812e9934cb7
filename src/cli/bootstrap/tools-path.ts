import { existsSync } from "node:fs";
import { join } from "node:path";
import { instanceRoot } from "../../config/expand-path.ts";
import type { Context } from "../context.ts";

/** They print code for the user's shell, whose PATH must not gain these tools. */
const SHELL_COMMANDS = ["load", "unload", "env"];

/** Holds a link to each tool that `bootstrap now` has installed. Finding it takes no config. */
export const toolLinksFolder = (context: Context): string =>
  join(instanceRoot(context), "var", "tspack", "bootstrap-bin");

/** Puts those tools last on PATH, for tspack and for all that it starts. */
export function withBootstrappedTools(context: Context, command: string): Context {
  const folder = toolLinksFolder(context);
  if (SHELL_COMMANDS.includes(command) || !existsSync(folder)) return context;
  const PATH = [context.variables.PATH, folder].filter(Boolean).join(":");
  process.env.PATH = PATH;
  return { ...context, variables: { ...context.variables, PATH } };
}
