import { setDefaultModule } from "../../../operations/modules/edit.ts";
import { choiceOf, setOption } from "../../options/modules.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Choose the module that is loaded when no version is named",
  arguments: "SPEC...",
  description: "It holds until a refresh applies `defaults` of modules.yaml, or deletes the tree.",
  options: setOption,
  changes: true,
  async run({ path, options, positionals }, context) {
    const name = await setDefaultModule(context, choiceOf(path, options), positionals);
    context.terminal.status(`${name} is now the default`);
  },
});
