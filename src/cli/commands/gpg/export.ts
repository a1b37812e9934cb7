import { keyringOf } from "../../../context/keyring.ts";
import { chosenKeys, writeKeys } from "../../../operations/share/keys.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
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
