import { namedSuites } from "../../../operations/packaging/test-suites.ts";
import { jsonOption } from "../../options/json.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "List the test suites whose names match",
  arguments: "[PATTERN...]",
  options: jsonOption,
  async run({ positionals, options }, context) {
    const { default: picomatch } = await import("picomatch");
    const patterns = positionals.map((text) => (/[*?]/.test(text) ? text : `*${text}*`));
    const matches = picomatch(patterns.length > 0 ? patterns : "*", { nocase: true });
    const names = namedSuites(context, []).flatMap(({ name }) => (matches(name) ? name : []));
    if (options.json) context.terminal.printJson(names);
    else for (const name of names) context.terminal.print(name);
  },
});
