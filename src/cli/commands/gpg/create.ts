import { createKey, describeKey } from "../../../buildcache/trust/keys.ts";
import { keyringOf } from "../../../context/keyring.ts";
import { writeKeys } from "../../../operations/share/keys.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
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
    if (options.exportSecret) writeKeys(context, options.exportSecret, [key]);
    await (await keyringOf(context)).add(key);
    context.terminal.status(`Created key ${describeKey(key)}`);
  },
});
