import { resolve } from "node:path";
import { setDefaultView } from "../../../../operations/environment/set-default-view.ts";
import { defineCommand } from "../../../parser/command.ts";

export default defineCommand({
  summary: "Keep a default view",
  arguments: "[PATH]",
  changes: true,
  run: ({ positionals }, context) =>
    setDefaultView(
      context,
      positionals.length === 0 || resolve(context.workingDirectory, positionals[0]),
    ),
});
