import { resolve } from "node:path";
import { trustFile } from "../../../operations/share/keys.ts";
import { yesOption } from "../../options/yes.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Trust the keys in a file, and sign with those that are secret",
  arguments: "FILE",
  options: yesOption,
  run: ({ positionals: [file] }, context) =>
    trustFile(context, resolve(context.workingDirectory, file)),
});
