import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { TspackError } from "../system/errors.ts";
import { localPathOf } from "../system/local-path-of.ts";
import type { Config } from "./config.ts";
import type { Scope } from "./scope.ts";
import type { Sections } from "./sections.ts";

type Variables = Readonly<Record<string, string | undefined>>;
export type Direction = "fetch" | "push";

/** One direction of an entry of mirrors.yaml. It names credentials, and holds only literal ones. */
export type Mirror = Omit<Exclude<Sections["mirrors"][string], string>, Direction | "url"> & {
  readonly name: string;
  /** A URL, or the absolute path of a folder. */
  readonly url: string;
};

export interface Credentials {
  readonly id?: string;
  readonly secret?: string;
  readonly token?: string;
}

/** In order of precedence. */
export function configuredMirrors(config: Config, direction: Direction, scope?: Scope): Mirror[] {
  const opposite = direction === "fetch" ? "push" : "fetch";
  const expanded = <Entry>(entry: string | Entry): Entry | { url: string } =>
    typeof entry === "string" ? { url: entry } : entry;
  const settings = scope ? config.getIn(scope, "mirrors") : config.get("mirrors");
  return Object.entries(settings).flatMap(([name, written]) => {
    const entry: Exclude<typeof written, string> = expanded(written);
    const mirror = { ...entry, ...expanded(entry[direction]), name };
    const url = mirror.url ?? expanded(entry[opposite])?.url;
    if (!url) return [];
    const local = localPathOf(url);
    const source = config.sourceOf(["mirrors", name]);
    // A "$" in a remote URL stays, so that no variable's value is sent to a server by accident.
    return [{ ...mirror, url: local === undefined ? url : config.expandPath(local, source) }];
  });
}

export function binaryMirrors(config: Config, direction: Direction): Mirror[] {
  return configuredMirrors(config, direction).filter(({ binary }) => binary !== false);
}

/** The mirror that a word on the command line stands for: a name, a URL or a path. */
export function mirrorFromArgument(
  config: Config,
  word: string,
  direction: Direction,
  workingDirectory: string,
): Mirror {
  const mirrors = configuredMirrors(config, direction);
  const named = mirrors.find(({ name }) => name === word);
  if (named) return named;
  if (!word.includes("/") && !existsSync(resolve(workingDirectory, word))) {
    const known = mirrors.map(({ name }) => name).join(", ") || "none";
    throw new TspackError("UNKNOWN_MIRROR", `No mirror is named "${word}".`, {
      hint: `Configured mirrors: ${known}. For a folder, write ./${word}.`,
    });
  }
  const local = localPathOf(word);
  const url = local === undefined ? word : resolve(workingDirectory, local);
  return mirrors.find((mirror) => mirror.url === url) ?? { name: word, url };
}

/** Reads the variables that the mirror names, and throws if one is not set. */
export function credentialsOf(mirror: Mirror, variables: Variables): Credentials {
  const read = (variable: string | undefined): string | undefined => {
    if (variable === undefined || variables[variable]) return variable && variables[variable];
    const message = `The mirror ${mirror.name} takes a credential from $${variable}, which is not set.`;
    throw new TspackError("CREDENTIAL_MISSING", message, { hint: `Export ${variable}.` });
  };
  const { access_pair: pair } = mirror;
  const [id, secret] =
    pair && "length" in pair
      ? pair
      : [read(pair?.id_variable) ?? pair?.id, read(pair?.secret_variable)];
  return { id, secret, token: read(mirror.access_token_variable) ?? mirror.access_token };
}

export const isRegistry = ({ url }: Mirror): boolean => /^oci(\+http)?:\/\//.test(url);

/** The header by which a plain web server takes credentials. */
export function authorizationOf({ id, secret, token }: Credentials): Record<string, string> {
  if (id && secret)
    return { authorization: `Basic ${Buffer.from(`${id}:${secret}`).toString("base64")}` };
  return token ? { authorization: `Bearer ${token}` } : {};
}
