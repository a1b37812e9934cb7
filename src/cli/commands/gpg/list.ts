import type { Key } from "openpgp";
import { fingerprintOf, keyToJson } from "../../../buildcache/trust/keys.ts";
import { keyringOf } from "../../../context/keyring.ts";
import { jsonOption } from "../../options/json.ts";
import { defineCommand } from "../../parser/command.ts";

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

export default defineCommand({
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
