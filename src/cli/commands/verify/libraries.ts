import { existsSync } from "node:fs";
import { describeLibraryProblems, LibraryCheck } from "../../../build/library-problems.ts";
import { reposOf } from "../../../context/repos.ts";
import { storeOf } from "../../../context/store.ts";
import { namedInstallations } from "../../../operations/query/named-installations.ts";
import { recipeIfReadable } from "../../../repo/recipe-if-readable.ts";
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
    const named = await namedInstallations(context, positionals, { all: true });
    const nodes = named.filter((node) => !node.external);
    const repositories = await reposOf(context);
    const check = new LibraryCheck(terminal.warn);
    const failures = nodes.flatMap((node) => {
      const prefix = storeOf(context).prefixOf(node);
      if (!existsSync(prefix)) {
        terminal.warn(`${prefix} is gone. \`tspack reindex\` drops its record.`);
        return [];
      }
      const allowed = recipeIfReadable(repositories, node)?.unresolvedLibraries;
      const problems = check.problemsOf(node, prefix, allowed);
      return problems.length > 0 ? { node, prefix, problems } : [];
    });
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
