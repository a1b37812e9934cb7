import { judgedUrls } from "../../../operations/packaging/urls.ts";
import { requireAtMostOne } from "../../../system/require-at-most-one.ts";
import { jsonOption } from "../../options/json.ts";
import { defineCommand } from "../../parser/command.ts";

const colouring = { type: "boolean", help: "Colour the parts", unsupported: "warn" } as const;

export default defineCommand({
  summary: "List the addresses in all recipes",
  options: {
    "incorrect-name": {
      type: "boolean",
      short: "n",
      help: "Only those whose name is guessed wrong",
    },
    "correct-name": { type: "boolean", short: "N", help: "Only those whose name is guessed right" },
    "incorrect-version": {
      type: "boolean",
      short: "v",
      help: "Only those whose version is guessed wrong",
    },
    "correct-version": {
      type: "boolean",
      short: "V",
      help: "Only those whose version is guessed right",
    },
    color: { ...colouring, short: "c" },
    extrapolation: { ...colouring, short: "e" },
    ...jsonOption,
  },
  async run({ options }, context) {
    requireAtMostOne(options, [
      "incorrectName",
      "correctName",
      "incorrectVersion",
      "correctVersion",
    ]);
    const urls = (await judgedUrls(context)).filter(
      ({ nameIsRight, versionIsRight }) =>
        !options[nameIsRight ? "incorrectName" : "correctName"] &&
        !options[versionIsRight ? "incorrectVersion" : "correctVersion"],
    );
    if (options.json) return context.terminal.printJson(urls);
    context.terminal.write([...new Set(urls.map(({ url }) => `${url}\n`))].sort().join(""));
  },
});
