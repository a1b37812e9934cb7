import { readdirSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Key } from "openpgp";
import { publishKeys } from "../../buildcache/cache-keys.ts";
import { selectKeys } from "../../buildcache/trust/keyring.ts";
import {
  armoredKeys,
  createKey,
  describeKey,
  fingerprintOf,
  keyToJson,
  parseKeys,
} from "../../buildcache/trust/keys.ts";
import { writeFileAtomic } from "../../system/atomic-file.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { keyringOf } from "../buildcache/keyring.ts";
import { mirrorNamed, shownUrl, storageOf } from "../buildcache/mirrors.ts";
import { defineCommand, defineGroup } from "../command.ts";
import type { Context } from "../context.ts";
import { requireAtMostOne } from "../exclusive-options.ts";
import { jsonOption } from "../json-option.ts";
import { configOf } from "../parts/config.ts";
import { yesOption } from "../yes-option.ts";

function writeKeys({ workingDirectory }: Context, file: string, keys: readonly Key[]): void {
  const mode = keys.some((key) => key.isPrivate()) ? 0o600 : undefined;
  writeFileAtomic(resolve(workingDirectory, file), armoredKeys(keys), { mode });
}

async function trustFile(context: Context, path: string): Promise<void> {
  for (const key of await parseKeys(readFileSync(path), path)) {
    await (await keyringOf(context)).add(key);
    context.terminal.status(
      `Trusted ${key.isPrivate() ? "signing key" : "key"} ${describeKey(key)}`,
    );
  }
}

function chosenKeys<Kind extends Key>(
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

/** In the shape of `gpg --list-keys`. */
async function keyLines(key: Key): Promise<string[]> {
  const { algorithm, bits, curve } = key.getAlgorithmInfo();
  const kind = curve?.replace("Legacy", "") ?? `${algorithm.slice(0, 3)}${bits ?? ""}`;
  const day = (date: Date): string => date.toISOString().slice(0, 10);
  const expiry = await key.getExpirationTime();
  const end = (await key.isRevoked())
    ? " [revoked]"
    : expiry instanceof Date
      ? ` [expires: ${day(expiry)}]`
      : "";
  return [
    `${key.isPrivate() ? "sec" : "pub"}   ${kind} ${day(key.getCreationTime())}${end}`,
    `      ${fingerprintOf(key)}`,
    ...key.getUserIDs().map((user) => `uid   ${user.replace(/\p{Cc}/gu, " ")}`),
    "",
  ];
}

const create = defineCommand({
  summary: "Make a key to sign packages with",
  arguments: "NAME EMAIL",
  options: {
    comment: { type: "string", value: "TEXT", help: "What the key is for" },
    expires: {
      type: "string",
      value: "WHEN",
      help: "0 (never), a time such as 90d or 2y, or a date",
    },
    export: { type: "string", value: "FILE", help: "Also write the public key to this file" },
    "export-secret": {
      type: "string",
      value: "FILE",
      help: "Also write the secret key to this file",
    },
  },
  async run({ options, positionals: [name, email] }, context) {
    const comment = options.comment ?? "GPG created for Spack";
    const key = await createKey({ name, email, comment }, options.expires ?? "0");
    if (options.export) writeKeys(context, options.export, [key.toPublic()]);
    if (options["export-secret"]) writeKeys(context, options["export-secret"], [key]);
    await (await keyringOf(context)).add(key);
    context.terminal.status(`Created key ${describeKey(key)}`);
  },
});

const trust = defineCommand({
  summary: "Trust the keys in a file, and sign with those that are secret",
  arguments: "FILE",
  options: yesOption,
  run: ({ positionals: [file] }, context) =>
    trustFile(context, resolve(context.workingDirectory, file)),
});

const init = defineCommand({
  summary: "Trust every *.key file in $spack/var/spack/gpg",
  options: { from: { type: "string", value: "FOLDER", help: "Look here instead" }, ...yesOption },
  async run({ options }, context) {
    const folder = configOf(context).expandPath(options.from ?? "$spack/var/spack/gpg");
    const isFolder = statSync(folder, { throwIfNoEntry: false })?.isDirectory();
    if (!isFolder && options.from)
      throw new TspackError("NO_FOLDER", `There is no folder ${folder}.`);
    const names = isFolder ? readdirSync(folder, { recursive: true, encoding: "utf8" }) : [];
    for (const name of names.filter((one) => one.endsWith(".key")))
      await trustFile(context, join(folder, name));
  },
});

const untrust = defineCommand({
  summary: "Stop trusting keys",
  arguments: "KEY...",
  description: "A key is named by the end of its fingerprint, or by a part of its name or address.",
  options: { signing: { type: "boolean", help: "Also delete their secret parts" } },
  async run({ options, positionals }, context) {
    const keyring = await keyringOf(context);
    const trusted = await keyring.trusted();
    for (const word of positionals) {
      const matches = selectKeys(trusted, [word], "trusted").map(describeKey);
      if (matches.length === 1) continue;
      const message = [`"${word}" matches several keys:`, ...matches].join("\n  ");
      throw new TspackError("AMBIGUOUS_KEY", message, { hint: "Name them by fingerprint." });
    }
    const keys = selectKeys(trusted, positionals, "trusted");
    await keyring.remove(keys, options);
    for (const key of keys) context.terminal.status(`Removed key ${describeKey(key)}`);
  },
});

const list = defineCommand({
  summary: "List the keys",
  options: {
    trusted: { type: "boolean", help: "List the trusted keys, as is always done" },
    signing: { type: "boolean", help: "Also list those that can sign" },
    fmt: { type: "string", short: "f", unsupported: "refuse", help: "Use another format" },
    ...jsonOption,
  },
  async run({ options }, context) {
    const keyring = await keyringOf(context);
    const keys = [
      ...(await keyring.trusted()),
      ...(options.signing ? await keyring.signing() : []),
    ];
    if (options.json)
      return context.terminal.printJson(
        keys.map((key) => ({ ...keyToJson(key), secret: key.isPrivate() })),
      );
    for (const key of keys) context.terminal.print((await keyLines(key)).join("\n"));
  },
});

const exportKeys = defineCommand({
  summary: "Write keys to a file: those named, or else the signing keys",
  arguments: "FILE [KEY...]",
  options: { secret: { type: "boolean", help: "Write their secret parts too" } },
  async run({ options, positionals: [file, ...wanted] }, context) {
    const keyring = await keyringOf(context);
    const signing = await keyring.signing();
    const keys =
      options.secret || (wanted.length === 0 && signing.length > 0)
        ? chosenKeys(signing, wanted, "signing")
        : chosenKeys(await keyring.trusted(), wanted, "trusted");
    writeKeys(context, file, options.secret ? keys : keys.map((key) => key.toPublic()));
  },
});

const publish = defineCommand({
  summary: "Offer public keys in a build cache: those named, or else all",
  arguments: "[KEY...]",
  options: {
    directory: { type: "string", short: "d", value: "FOLDER", help: "The cache in this folder" },
    "mirror-name": { type: "string", short: "m", value: "NAME", help: "The mirror of this name" },
    "mirror-url": { type: "string", value: "URL", help: "The cache at this URL" },
    "update-index": {
      type: "boolean",
      aliases: ["rebuild-index"],
      help: "Index the keys, as is always done",
    },
  },
  async run({ options, positionals }, context) {
    requireAtMostOne(options, ["directory", "mirror-name", "mirror-url"]);
    const folder = options.directory && resolve(context.workingDirectory, options.directory);
    const target = folder ?? options["mirror-name"] ?? options["mirror-url"];
    if (!target)
      throw usageError(
        "No build cache is named.",
        "Give --directory, --mirror-name or --mirror-url.",
      );
    const mirror = mirrorNamed(context, target, "push");
    const keys = chosenKeys(await (await keyringOf(context)).trusted(), positionals, "trusted");
    await publishKeys(await storageOf(context, mirror), keys, context.terminal.warn);
    for (const key of keys)
      context.terminal.status(`Published ${describeKey(key)} in ${shownUrl(mirror)}`);
  },
});

export default defineGroup({
  summary: "Manage the keys that sign and verify binaries",
  group: "Share",
  examples: [
    'tspack gpg create "Site builder" builder@example.org --export builder.pub',
    "tspack gpg trust builder.pub",
  ],
  subcommands: { create, trust, untrust, list, export: exportKeys, publish, init },
});
