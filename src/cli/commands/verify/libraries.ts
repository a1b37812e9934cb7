import { describeLibraryProblems } from "../../../build/library-problems.ts";
import { checkLibraries } from "../../../operations/administer/verify.ts";
import { labelOf } from "../../../spec/format.ts";
import { countOf } from "../../../system/count-of.ts";
import { TspackError } from "../../../system/errors.ts";
import { jsonOption } from "../../options/json.ts";
import { reportOutcome } from "../../output/verify.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Find programs and libraries whose rpaths do not lead to all that they need",
  arguments: "[SPEC...]",
  options: jsonOption,
  examples: ["tspack verify libraries"],
  async run({ options, positionals }, context) {
    const { terminal } = context;
    const { nodes, failures } = await checkLibraries(context, positionals);
    const lines = failures.map(
      ({ node, prefix, problems }) =>
        `${labelOf(node)}: ${prefix}:\n${describeLibraryProblems(problems)}`,
    );
    const heading = `Cannot resolve shared libraries in ${countOf(failures.length, "package")}:`;
    return reportOutcome(terminal, {
      json: options.json,
      failures,
      success: `Verified the libraries of ${countOf(nodes.length, "package")}`,
      error: () =>
        new TspackError("UNRESOLVED_LIBRARIES", [heading, ...lines].join("\n"), {
          hint: "Install what is missing again, or declare it as a link dependency in the recipe.",
        }),
    });
  },
});
