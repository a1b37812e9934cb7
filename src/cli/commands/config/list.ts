import { SECTION_NAMES } from "../../../config/sections.ts";
import { jsonOption } from "../../options/json.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "List the sections",
  options: jsonOption,
  run: ({ options: { json } }, { terminal }) =>
    json ? terminal.printJson(SECTION_NAMES) : terminal.print(SECTION_NAMES.join(" ")),
});
