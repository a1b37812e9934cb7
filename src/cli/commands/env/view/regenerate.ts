import { updateViews } from "../../../../operations/environment/views.ts";
import { defineCommand } from "../../../parser/command.ts";

export default defineCommand({
  summary: "Bring the views up to date",
  changes: true,
  run: (_invocation, context) => context.computing(() => updateViews(context)),
});
