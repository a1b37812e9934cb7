import { updateViews } from "../../../../operations/environment/views.ts";
import { defineCommand } from "../../../parser/command.ts";

export default defineCommand({
  summary: "Bring the views up to date",
  run: (_invocation, context) => updateViews(context),
});
