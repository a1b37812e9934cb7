import { untrustKeys } from "../../../operations/share/keys.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Stop trusting keys",
  arguments: "KEY...",
  description: "A key is named by the end of its fingerprint, or by a part of its name or address.",
  options: { signing: { type: "boolean", help: "Also delete their secret parts" } },
  async run({ options, positionals }, context) {
    await untrustKeys(context, positionals, options);
  },
});
