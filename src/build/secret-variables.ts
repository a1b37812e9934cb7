/*
 * The one rule for what leaves the machine in a prefix, an archive or a report: of the user's own
 * variables only the listed ones appear, and of a URL only the listed parts.
 */
import { existsSync } from "node:fs";
import type { Config } from "../config/config.ts";
import { configuredMirrors } from "../config/mirrors.ts";
import type { Variables } from "../shell/modification.ts";
import { withPublicUrls } from "../system/public-url.ts";

/** What describes a session or a toolchain, and is needed to make sense of a log. */
const PUBLIC_NAME = new RegExp(
  `^(${[
    "_ USER LOGNAME HOSTNAME HOSTTYPE MACHTYPE OSTYPE SHLVL TERM COLORTERM TZ LANG LANGUAGE LC_\\w+",
    "CC CXX CPP FC F77 LIBS LDLIBS (C|CXX|CPP|F|FC|LD|MAKE)FLAGS CMAKE_GENERATOR",
    "LOADEDMODULES LMOD_FAMILY_\\w+ PE_ENV SPACK_(JOB_SPEC_\\w+|ENV_VIEW|LOADED_HASHES)",
  ]
    .join(" ")
    .replaceAll(" ", "|")})$`,
);

const SECRET_NAME =
  /TOKEN|SECRET|PASSW(OR)?D|PASSPHRASE|CREDENTIAL|(API|ACCESS|PRIVATE|SIGNING)_?KEY|AUTHORIZATION|_(KEY|PASS|PWD|PAT|AUTH|JWT|COOKIE)$/i;

/** Shorter values are switches such as `false`, and common in any log. They go only after `NAME=`. */
const SHORTEST_HIDDEN = 8;
/** For what config names as a credential. */
const SHORTEST_CREDENTIAL = 4;

/** For variables that a recipe has set, or that Spack has recorded. */
export const isSecretName = (name: string): boolean => SECRET_NAME.test(name);

/** One path or a list of them. A key in base 64 may start with a slash too, but names no folder. */
const namesFolders = (value: string): boolean =>
  /^[^\s=@]*$/.test(value) && existsSync(/^:?(\/[^/:]*)/.exec(value)?.[1] ?? "");

const isPublic = (name: string, value: string): boolean =>
  PUBLIC_NAME.test(name) || (!isSecretName(name) && namesFolders(value));

const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

export type Redact = (text: string) => string;

/**
 * Hides the values of `inherited` that are not public, `credentials`, and the private parts of URLs.
 * A value such as `software` becomes `[$CI_PROJECT_NAME]`, so the log can still be followed.
 */
export function redactor(inherited: Variables, credentials: readonly string[] = []): Redact {
  const labels = new Map<string, string>();
  const assignments: string[] = [];
  for (const [name, value = ""] of Object.entries(inherited)) {
    if (value === "" || isPublic(name, value)) continue;
    const label = isSecretName(name) ? "[secret]" : `[$${name}]`;
    // Logs are hidden line by line, and a shell function's lines are ordinary commands.
    const parts = name.startsWith("BASH_FUNC_") ? [] : [value, ...value.split(/\r?\n/)];
    for (const part of parts) {
      if (part.trim().length >= SHORTEST_HIDDEN && labels.get(part) !== "[secret]")
        labels.set(part, label);
    }
    if (value.length < SHORTEST_HIDDEN)
      assignments.push(`(?<=\\b${escaped(name)}(?:=|': )["']?)${escaped(value)}(?!\\w)`);
  }
  for (const value of credentials)
    if (value.length >= SHORTEST_CREDENTIAL) labels.set(value, "[secret]");
  const values = [...labels.keys()].sort((a, b) => b.length - a.length);
  const short =
    assignments.length > 0 && new RegExp(`(?<=[="' ])(?:${assignments.join("|")})`, "g");
  return (text) => {
    const rest = values.reduce(
      (left, value) => left.replaceAll(value, () => labels.get(value) ?? ""),
      text,
    );
    return withPublicUrls(short ? rest.replace(short, "[secret]") : rest);
  };
}

/** The secrets that mirrors.yaml holds or names. */
function mirrorCredentials(config: Config, variables: Variables): string[] {
  const mirrors = [...configuredMirrors(config, "fetch"), ...configuredMirrors(config, "push")];
  return mirrors.flatMap(({ access_pair: pair, access_token, access_token_variable }) => {
    const secret = pair && "length" in pair ? pair[1] : variables[pair?.secret_variable ?? ""];
    return [secret, access_token, variables[access_token_variable ?? ""]].flatMap((x) => x ?? []);
  });
}

/** The rule for a user's session. It is set up when it is first used. */
export function sessionRedactor(config: Config, variables: Variables): Redact {
  let redact: Redact | undefined;
  return (text) => (redact ??= redactor(variables, mirrorCredentials(config, variables)))(text);
}
