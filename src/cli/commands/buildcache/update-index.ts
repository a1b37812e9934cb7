import { updateIndex } from "../../../operations/share/update-index.ts";
import { yesOption } from "../../options/yes.ts";
import { defineCommand, type OptionDefinitions } from "../../parser/command.ts";

const indexOptions = {
  keys: { type: "boolean", short: "k", help: "Update the index of keys too" },
  name: { type: "string", short: "n", value: "VIEW", help: "Write a partial index of this name" },
  append: { type: "boolean", short: "a", help: "Add to that partial index" },
  force: { type: "boolean", short: "f", help: "Replace that partial index" },
  ...yesOption,
} as const satisfies OptionDefinitions;

export default defineCommand({
  summary: "Index a build cache, so that its packages take part in solves",
  aliases: ["rebuild-index"],
  arguments: "MIRROR [ENVIRONMENT...]",
  description:
    "A partial index lists only the packages of the environments named, or of the active one.",
  options: indexOptions,
  changes: true,
  async run({ options, positionals: [target, ...sources] }, context) {
    await updateIndex(context, target, sources, options);
  },
});
