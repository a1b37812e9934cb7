import { setDefaultView } from "../../../../operations/environment/set-default-view.ts";
import { defineCommand } from "../../../parser/command.ts";

export default defineCommand({
  summary: "Delete the default view, and keep none",
  changes: true,
  run: (_invocation, context) => setDefaultView(context, false),
});
