import { readdirSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Key } from "openpgp";
import { selectKeys } from "../../buildcache/trust/keyring.ts";
import { armoredKeys, describeKey, parseKeys } from "../../buildcache/trust/keys.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { keyringOf } from "../../context/keyring.ts";
import { writeFileAtomic } from "../../system/atomic-file.ts";
import { TspackError } from "../../system/errors.ts";

export function writeKeys({ workingDirectory }: Context, file: string, keys: readonly Key[]): void {
  const mode = keys.some((key) => key.isPrivate()) ? 0o600 : undefined;
  writeFileAtomic(resolve(workingDirectory, file), armoredKeys(keys), { mode });
}

export async function trustFile(context: Context, path: string): Promise<void> {
  for (const key of await parseKeys(readFileSync(path), path)) {
    await (await keyringOf(context)).add(key);
    context.reporter.status(
      `Trusted ${key.isPrivate() ? "signing key" : "key"} ${describeKey(key)}`,
    );
  }
}

export function chosenKeys<Kind extends Key>(
  all: Kind[],
  wanted: readonly string[],
  adjective: string,
): Kind[] {
  if (wanted.length > 0) return selectKeys(all, wanted, adjective);
  if (all.length > 0) return all;
  throw new TspackError("UNKNOWN_KEY", `There is no ${adjective} key.`, {
    hint: "Make one with `tspack gpg create NAME EMAIL`.",
  });
}

/** With `signing`, their secret parts go too. */
export async function untrustKeys(
  context: Context,
  words: readonly string[],
  options: { readonly signing: boolean },
): Promise<void> {
  const keyring = await keyringOf(context);
  const trusted = await keyring.trusted();
  for (const word of words) {
    const matches = selectKeys(trusted, [word], "trusted").map(describeKey);
    if (matches.length === 1) continue;
    const message = [`"${word}" matches several keys:`, ...matches].join("\n  ");
    throw new TspackError("AMBIGUOUS_KEY", message, { hint: "Name them by fingerprint." });
  }
  const keys = selectKeys(trusted, words, "trusted");
  await keyring.remove(keys, options);
  for (const key of keys) context.reporter.status(`Removed key ${describeKey(key)}`);
}

export async function trustFolder(context: Context, from: string | undefined): Promise<void> {
  const folder = configOf(context).expandPath(from ?? "$spack/var/spack/gpg");
  const isFolder = statSync(folder, { throwIfNoEntry: false })?.isDirectory();
  if (!isFolder && from) throw new TspackError("NO_FOLDER", `There is no folder ${folder}.`);
  const names = isFolder ? readdirSync(folder, { recursive: true, encoding: "utf8" }) : [];
  for (const name of names.filter((one) => one.endsWith(".key")))
    await trustFile(context, join(folder, name));
}
