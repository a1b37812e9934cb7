/* The subcommands that read and edit mirrors.yaml. */
import { isDeepStrictEqual } from "node:util";
import { parseReference } from "../../buildcache/oci/reference.ts";
import type { Config } from "../../config/config.ts";
import { isUrl } from "../../config/expand-path.ts";
import { configuredMirrors, isRegistry } from "../../config/mirrors.ts";
import type { Scope } from "../../config/scope.ts";
import { withoutCredentials } from "../../system/download.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { didYouMean } from "../../system/suggest.ts";
import { defineCommand, type OptionDefinitions, type OptionValues } from "../command.ts";
import { jsonOption } from "../json-option.ts";
import { withConfigLock } from "../config/lock.ts";
import { scopeOption } from "../config/options.ts";
import type { Context } from "../context.ts";
import { requireAtMostOne } from "../exclusive-options.ts";
import { configOf } from "../parts/config.ts";
import {
  connectionOptions,
  connectionSettings,
  roleOptions,
  roleSettings,
  withoutUnset,
  type Settings,
} from "./settings.ts";

const SCHEMES = ["file", "http", "https", "ftp", "s3", "oci", "oci+http"];

const changeOptions = {
  push: { type: "boolean", help: "Change only how it is written to" },
  fetch: { type: "boolean", help: "Change only how it is read" },
  ...scopeOption,
  ...connectionOptions,
} as const satisfies OptionDefinitions;

const longForm = (setting: unknown): Settings =>
  typeof setting === "string" ? { url: setting } : { ...(setting as Settings | undefined) };

const shortForm = (settings: Settings): unknown =>
  Object.keys(settings).join() === "url" ? settings.url : settings;

/** A relative path stays so only if it means the same folder when read from the config file. */
function urlToWrite(context: Context, scope: Scope, typed: string): string {
  const config = configOf(context);
  if (typed.trim() === "") throw usageError("The URL is empty.");
  const scheme = isUrl(typed) ? typed.split(":")[0] : "file";
  if (!SCHEMES.includes(scheme)) {
    throw usageError(
      `tspack cannot use a mirror at a ${scheme}:// URL.`,
      `Give a folder, or a URL of one of these kinds: ${SCHEMES.join(", ")}.`,
    );
  }
  if (scheme.startsWith("oci")) parseReference(typed);
  if (withoutCredentials(typed) !== typed) {
    context.terminal.warn(
      "The login in this URL goes into the config file. Name variables in access_pair instead.",
    );
  }
  const meant = config.expandPath(typed);
  const file = config.fileOf(scope, "mirrors");
  return config.expandPath(typed, { file }) === meant ? typed : meant;
}

/** The scopes to edit that have the mirror, highest first. Throws if there are none. */
function scopesWith(config: Config, name: string, scopeName: string | undefined): Scope[] {
  const has = (scope: Scope): boolean => Object.hasOwn(config.getIn(scope, "mirrors"), name);
  const candidates =
    scopeName === undefined
      ? config.scopes.filter(({ writable }) => writable).reverse()
      : [config.scopeNamed(scopeName)];
  if (candidates.some(has)) return candidates.filter(has);
  const holder = config.scopes.findLast(has);
  const where = scopeName ? `the ${scopeName} scope` : "a scope that can be changed";
  throw new TspackError("UNKNOWN_MIRROR", `No mirror with name ${name} in ${where}.`, {
    hint: holder
      ? `It comes from the ${holder.name} scope. \`mirrors::\` in a higher scope hides it.`
      : (didYouMean(name, Object.keys(config.get("mirrors"))) ??
        "`tspack mirror list` shows the names."),
  });
}

export const add = defineCommand({
  summary: "Use a mirror or build cache, before all others",
  arguments: "NAME URL",
  options: {
    ...scopeOption,
    ...roleOptions,
    name: { type: "string", short: "n", value: "VIEW", help: "Use this view of its index" },
    ...connectionOptions,
  },
  examples: [
    "tspack mirror add local /srv/mirror",
    "tspack mirror add --oci-username me --oci-password-variable TOKEN team oci://example.org/cache",
  ],
  async run({ positionals: [name, url], options }, context) {
    const config = configOf(context);
    const scope = config.scopeNamed(options.scope);
    if (name.trim() === "" || isUrl(name)) {
      throw usageError("A mirror needs a name.", "The name comes first, then the URL.");
    }
    const roles = roleSettings(options);
    // Spack neither signs nor verifies in a registry, so what it has pushed there is unsigned.
    const assumesUnsigned = isRegistry({ name, url }) && roles.signed === undefined;
    const settings = withoutUnset({
      url: urlToWrite(context, scope, url),
      ...connectionSettings(options),
      ...roles,
      ...(assumesUnsigned && { signed: false }),
      view: options.name,
    });
    await withConfigLock(context, () =>
      config.edit("mirrors", options.scope, (mirrors) => {
        if (mirrors.node([name])) {
          throw new TspackError("MIRROR_EXISTS", `Mirror with name ${name} already exists.`, {
            hint: `Change it with \`tspack mirror set ${name}\`, or choose another name.`,
          });
        }
        mirrors.set([name], shortForm(settings), { first: true });
      }),
    );
    if (assumesUnsigned) {
      context.terminal.note(
        `Packages in ${name} need no signature. \`tspack mirror set --signed ${name}\` changes that.`,
      );
    }
  },
});

export const remove = defineCommand({
  summary: "Stop using a mirror, leaving its files",
  aliases: ["rm"],
  arguments: "NAME",
  options: {
    ...scopeOption,
    "all-scopes": { type: "boolean", help: "Remove it from every scope, not just the highest" },
  },
  async run({ positionals: [name], options }, context) {
    const config = configOf(context);
    const scopes = scopesWith(config, name, options.scope);
    for (const scope of options["all-scopes"] ? scopes : scopes.slice(0, 1)) {
      await withConfigLock(context, () =>
        config.edit("mirrors", scope.name, (mirrors) => mirrors.remove([name])),
      );
      context.terminal.status(`Removed mirror ${name} from ${scope.name} scope`);
    }
  },
});

function changeMirror(
  context: Context,
  name: string,
  url: string | undefined,
  options: OptionValues<typeof changeOptions>,
  roles: Settings = {},
): void {
  const config = configOf(context);
  requireAtMostOne(options, ["push", "fetch"]);
  const direction = (["push", "fetch"] as const).find((one) => options[one]);
  const [scope] = scopesWith(config, name, options.scope);
  const before = longForm(config.getIn(scope, "mirrors")[name]);
  const own = direction ? longForm(before[direction]) : before;
  const changes = withoutUnset({
    url: url === undefined ? undefined : urlToWrite(context, scope, url),
    ...connectionSettings(options, own.access_pair ?? before.access_pair),
  });
  const connection = { ...own, ...changes };
  if (changes.access_token_variable) delete connection.access_token;
  const changed = direction ? { ...before, [direction]: shortForm(connection) } : connection;
  const after = { ...(isDeepStrictEqual(connection, own) ? before : changed), ...roles };
  if (isDeepStrictEqual(after, before)) {
    return context.terminal.status(`No changes made to mirror ${name}.`);
  }
  config.edit("mirrors", scope.name, (mirrors) => {
    const staysShort = mirrors.node([name])?.kind === "scalar";
    mirrors.set([name], staysShort ? shortForm(after) : after);
  });
}

export const set = defineCommand({
  summary: "Change a mirror's settings",
  arguments: "NAME",
  options: {
    url: { type: "string", value: "URL", help: "Its new URL or folder" },
    ...roleOptions,
    "no-autopush": { type: "boolean", help: "Stop pushing packages to it as they are built" },
    ...changeOptions,
  },
  run: ({ positionals: [name], options }, context) =>
    withConfigLock(context, () =>
      changeMirror(context, name, options.url, options, roleSettings(options)),
    ),
});

export const setUrl = defineCommand({
  summary: "Change where a mirror is",
  arguments: "NAME URL",
  options: changeOptions,
  run: ({ positionals: [name, url], options }, context) =>
    withConfigLock(context, () => changeMirror(context, name, url, options)),
});

export const list = defineCommand({
  summary: "List the mirrors in the order tried: [s] has sources, [b] binaries",
  aliases: ["ls"],
  options: { ...scopeOption, ...jsonOption },
  run({ options }, context) {
    const config = configOf(context);
    const scope = options.scope === undefined ? undefined : config.scopeNamed(options.scope);
    const mirrors = configuredMirrors(config, "fetch", scope);
    const forPushing = configuredMirrors(config, "push", scope);
    const shown = (url: string): string => (isUrl(url) ? withoutCredentials(url) : `file://${url}`);
    const rows = mirrors.map(({ name, url, source, binary }, index) => ({
      name,
      fetch: shown(url),
      push: shown(forPushing[index].url),
      source: source !== false,
      binary: binary !== false,
    }));
    if (options.json) return context.terminal.printJson(rows);
    if (rows.length === 0) return context.terminal.status("No mirrors configured.");
    const width = Math.max(...rows.map(({ name }) => name.length));
    for (const { name, fetch, push, source, binary } of rows) {
      const roles = `[${source ? "s" : " "}${binary ? "b" : " "}]`;
      const urls = fetch === push ? fetch : `fetch: ${fetch} push: ${push}`;
      context.terminal.print(`${name.padEnd(width)} ${roles} ${urls}`);
    }
  },
});
