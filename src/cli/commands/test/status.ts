import { namedSuites } from "../../../operations/packaging/test-suites.ts";
import { jsonOption } from "../../options/json.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Say how far test suites have come",
  arguments: "[SUITE...]",
  options: jsonOption,
  run({ positionals, options }, context) {
    const suites = namedSuites(context, positionals).map((suite) => ({
      name: suite.name,
      done: suite.results().size,
      all: suite.size(),
    }));
    if (options.json) return context.terminal.printJson(suites);
    for (const { name, done, all } of suites) {
      const state = done === all ? "completed" : `has results for ${done} of ${all} packages`;
      context.terminal.status(`Test suite ${name} ${state}`);
    }
  },
});
