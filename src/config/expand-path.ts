import { readFileSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { base32 } from "../spec/node-hash.ts";
import { microarchitecture } from "../spec/targets.ts";
import type { SourceLocation } from "../system/errors.ts";
import { SPACK_VERSION } from "../system/spack-version.ts";
import type { ConfigInputs } from "./config-inputs.ts";

const SPACK_SHORT_VERSION = SPACK_VERSION.split(".", 2).join(".");

type Shell = Pick<ConfigInputs, "variables" | "workingDirectory">;

export function homeDirectory({ variables }: Shell): string {
  return variables.HOME || process.getBuiltinModule("node:os").homedir();
}

function userName({ variables }: ConfigInputs): string {
  try {
    return process.getBuiltinModule("node:os").userInfo().username;
  } catch {
    // Containers often run under an id that has no account.
    return variables.USER || variables.LOGNAME || String(process.getuid?.());
  }
}

function homeOf(user: string, { variables }: Shell): string | undefined {
  const homeIn = (accounts: string): string | undefined =>
    accounts
      .split("\n")
      .find((line) => line.startsWith(`${user}:`))
      ?.split(":")[5];
  const local = homeIn(readFileSync("/etc/passwd", "utf8"));
  if (local !== undefined) return local;
  // On a cluster, people's accounts come from a directory service.
  const { spawnSync } = process.getBuiltinModule("node:child_process");
  const { stdout } = spawnSync("getent", ["passwd", "--", user], { env: variables });
  return homeIn(String(stdout ?? ""));
}

function expandTilde(text: string, inputs: Shell): string {
  return text.replace(/^~([^/]*)/, (whole, user: string) =>
    user === "" ? homeDirectory(inputs) : (homeOf(user, inputs) ?? whole),
  );
}

/** The folder that an environment variable names, if it is set. */
export function directoryFromVariable(name: string, inputs: Shell): string | undefined {
  const value = inputs.variables[name];
  return value ? resolve(inputs.workingDirectory, expandTilde(value, inputs)) : undefined;
}

/** `$spack`: the folder of the store, the managed environments and the site's config. */
export function instanceRoot(inputs: Shell): string {
  const data = directoryFromVariable("XDG_DATA_HOME", inputs);
  return (
    directoryFromVariable("TSPACK_HOME", inputs) ??
    join(data ?? join(homeDirectory(inputs), ".local", "share"), "tspack")
  );
}

export function userCacheDirectory(inputs: ConfigInputs): string {
  const chosen = directoryFromVariable("SPACK_USER_CACHE_PATH", inputs);
  return chosen ?? join(homeDirectory(inputs), ".spack");
}

/** The first seven base-32 digits of the SHA-1 of `text`, as Spack names its cache folders. */
export function shortHash(text: string): string {
  const digest = process.getBuiltinModule("node:crypto").createHash("sha1").update(text).digest();
  return base32(digest).slice(0, 7);
}

function today(): string {
  const now = new Date();
  return new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

function builtInVariable(name: string, inputs: ConfigInputs): string | undefined {
  const { host, variables } = inputs;
  switch (name) {
    case "spack":
      return instanceRoot(inputs);
    case "env":
      return inputs.environmentDirectory;
    case "user":
      return userName(inputs);
    case "tempdir":
      return resolve(variables.TMPDIR || variables.TEMP || variables.TMP || "/tmp");
    case "user_cache_path":
      return userCacheDirectory(inputs);
    case "spack_instance_id":
      return shortHash(instanceRoot(inputs));
    case "spack_short_version":
      return SPACK_SHORT_VERSION;
    case "date":
      return today();
    case "platform":
      return process.platform;
    case "os":
    case "operating_system":
      return host().os;
    case "target":
      return host().target;
    case "target_family":
      return microarchitecture(host().target)?.family;
    case "arch":
    case "architecture":
      return `${host().platform}-${host().os}-${host().target}`;
    default:
      return undefined;
  }
}

/** Replaces `$name`, `${name}` and a leading `~`. A name that means nothing stays as written. */
export function expandVariables(text: string, inputs: ConfigInputs): string {
  const { variables } = inputs;
  const expanded = text.replace(
    /\$(?:(\w+)|\{(\w+)\})/g,
    (whole, bare?: string, braced?: string) => {
      const name = bare ?? braced ?? "";
      const fromEnvironment = Object.hasOwn(variables, name) ? variables[name] : undefined;
      return builtInVariable(name.toLowerCase(), inputs) ?? fromEnvironment ?? whole;
    },
  );
  return expandTilde(expanded, inputs);
}

export function isUrl(text: string): boolean {
  return /^[a-z][a-z\d+.-]*:\/\//i.test(text);
}

function decodePath(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** An absolute path, taken from the folder of the file that said it. Only a `file:` URL becomes one. */
export function expandPath(text: string, inputs: ConfigInputs, source?: SourceLocation): string {
  const expanded = expandVariables(text, inputs);
  const local = /^file:\/\/(?:localhost(?=\/))?(.*)$/is.exec(expanded)?.[1];
  if (local === undefined && isUrl(expanded)) return expanded;
  const base = source && isAbsolute(source.file) ? dirname(source.file) : inputs.workingDirectory;
  return resolve(base, local === undefined ? expanded : decodePath(local));
}
