import { namedSuites } from "../../../operations/packaging/test-suites.ts";
import { TspackError } from "../../../system/errors.ts";
import { yesOption } from "../../options/yes.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Remove the results of test suites (all of them by default)",
  arguments: "[SUITE...]",
  options: yesOption,
  async run({ options, positionals }, context) {
    const suites = namedSuites(context, positionals);
    if (suites.length === 0) return context.terminal.status("No test suites to remove");
    const question = `Remove the results of ${suites.map(({ name }) => name).join(", ")}?`;
    if (!options.yesToAll && !(await context.terminal.confirm(question))) {
      throw new TspackError("DECLINED", "Nothing was removed.");
    }
    for (const suite of suites) suite.remove();
  },
});
