import type { ContextSettings } from "../../context/context.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import type { OptionDefinitions, OptionValues } from "../parser/command.ts";

/** The options that come before the command's name. */
export const globalOptions = {
  "config-scope": { type: "list", short: "C", value: "DIR", help: "Add a folder of config files" },
  config: { type: "list", short: "c", value: "PATH:VALUE", help: "Set one config value" },
  env: { type: "string", short: "e", value: "ENV", help: "Run in this environment" },
  "env-dir": { type: "string", short: "D", value: "DIR", help: "Run in the environment in DIR" },
  "no-env": { type: "boolean", short: "E", help: "Run in no environment" },
  color: { type: "string", choices: ["always", "never", "auto"], help: "When to use colour" },
  debug: { type: "boolean", short: "d", help: "Show details, and stack traces for errors" },
  backtrace: { type: "boolean", short: "t", help: "Show stack traces for errors" },
  verbose: { type: "boolean", short: "v", help: "Print more" },
  timestamp: { type: "boolean", help: "Start each message with the time" },
  insecure: { type: "boolean", short: "k", help: "Do not check TLS certificates" },
  "enable-locks": { type: "boolean", short: "l", help: "Use file locks (the default)" },
  "disable-locks": { type: "boolean", short: "L", help: "Use no file locks" },
  version: { type: "boolean", short: "V", help: "Show the version" },
  "all-help": { type: "boolean", short: "H", help: "Show help" },
  stacktrace: { type: "boolean", help: "Show where messages come from", unsupported: "warn" },
  profile: { type: "boolean", short: "p", help: "Profile the command", unsupported: "warn" },
  "profile-file": { type: "string", help: "Save the profile", unsupported: "warn" },
  "sorted-profile": { type: "string", help: "Sort the profile", unsupported: "warn" },
  lines: { type: "string", help: "Shorten the profile", unsupported: "warn" },
  pdb: { type: "boolean", help: "Run in Python's debugger", unsupported: "refuse" },
  "print-shell-vars": { type: "string", help: "Serve Spack's setup files", unsupported: "refuse" },
  "use-env-repo": { type: "boolean", help: "Use the environment's recipes", unsupported: "refuse" },
  mock: { type: "boolean", short: "m", help: "Use Spack's test recipes", unsupported: "refuse" },
  bootstrap: {
    type: "boolean",
    short: "b",
    help: "Use the bootstrap store",
    unsupported: "refuse",
  },
} as const satisfies OptionDefinitions;

export type GlobalOptions = OptionValues<typeof globalOptions>;

export function settingsFrom(options: GlobalOptions): ContextSettings {
  requireAtMostOne(options, ["env", "envDir", "noEnv"]);
  const name = options.env ?? options.envDir;
  const chosen = name === undefined ? undefined : { name, isFolder: options.env === undefined };
  return {
    environment: options.noEnv ? false : chosen,
    scopes: options.configScope,
    assignments: [
      ...options.config,
      ...(options.insecure ? ["config:verify_ssl:false"] : []),
      ...(options.enableLocks ? ["config:locks:true"] : []),
      ...(options.disableLocks ? ["config:locks:false"] : []),
    ],
  };
}
