import { isDeepStrictEqual } from "node:util";
import { parseReference } from "../../buildcache/oci/reference.ts";
import type { Config } from "../../config/config.ts";
import { isUrl } from "../../config/expand-path.ts";
import { isRegistry } from "../../config/mirrors.ts";
import type { Scope } from "../../config/scope.ts";
import { withConfigLock } from "../../context/config-lock.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { withoutCredentials } from "../../system/public-url.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import { didYouMean } from "../../system/suggest.ts";
import {
  connectionSettings,
  roleSettings,
  withoutUnset,
  type ConnectionOptions,
  type MirrorEntry,
  type RoleOptions,
} from "./mirror-settings.ts";

const SCHEMES = ["file", "http", "https", "ftp", "s3", "oci", "oci+http"];

const longForm = (setting: unknown): MirrorEntry =>
  typeof setting === "string" ? { url: setting } : { ...(setting as MirrorEntry | undefined) };

const shortForm = (settings: MirrorEntry): unknown =>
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
    context.reporter.warn(
      "The login in this URL goes into the config file. Name variables in access_pair instead.",
    );
  }
  const meant = config.expandPath(typed);
  const file = config.fileOf(scope, "mirrors");
  return config.expandPath(typed, { file }) === meant ? typed : meant;
}

/** The scopes to edit that have the mirror, highest first. Throws if there are none. */
export function scopesWith(config: Config, name: string, scopeName: string | undefined): Scope[] {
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

export function changeMirror(
  context: Context,
  name: string,
  url: string | undefined,
  options: ConnectionOptions & {
    readonly scope?: string;
    readonly push?: boolean;
    readonly fetch?: boolean;
  },
  roles: MirrorEntry = {},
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
    return context.reporter.status(`No changes made to mirror ${name}.`);
  }
  config.edit("mirrors", scope.name, (mirrors) => {
    const staysShort = mirrors.node([name])?.kind === "scalar";
    mirrors.set([name], staysShort ? shortForm(after) : after);
  });
}

/** `options.name` is a view of its index. */
export async function addMirror(
  context: Context,
  name: string,
  url: string,
  options: ConnectionOptions & RoleOptions & { readonly scope?: string; readonly name?: string },
): Promise<void> {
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
    context.reporter.note(
      `Packages in ${name} need no signature. \`tspack mirror set --signed ${name}\` changes that.`,
    );
  }
}

export async function removeMirror(
  context: Context,
  name: string,
  options: { readonly scope?: string; readonly allScopes?: boolean },
): Promise<void> {
  const config = configOf(context);
  const scopes = scopesWith(config, name, options.scope);
  for (const scope of options.allScopes ? scopes : scopes.slice(0, 1)) {
    await withConfigLock(context, () =>
      config.edit("mirrors", scope.name, (mirrors) => mirrors.remove([name])),
    );
    context.reporter.status(`Removed mirror ${name} from ${scope.name} scope`);
  }
}
