import { checkVersions } from "../../../operations/administer/verify.ts";
import { labelOf } from "../../../spec/format.ts";
import type { Version } from "../../../spec/version.ts";
import { countOf } from "../../../system/count-of.ts";
import { TspackError } from "../../../system/errors.ts";
import { jsonOption } from "../../options/json.ts";
import { reportOutcome } from "../../output/verify.ts";
import { defineCommand } from "../../parser/command.ts";

const PROBLEMS = {
  "no-recipe": () => "has no recipe that can be read",
  unknown: (version: Version) => `has version ${version} unknown to its recipe`,
  deprecated: (version: Version) => `has deprecated version ${version}`,
};

export default defineCommand({
  summary: "Find installed versions that their recipes have dropped or deprecated",
  arguments: "[SPEC...]",
  options: jsonOption,
  examples: ["tspack verify versions"],
  async run({ options, positionals }, context) {
    const { terminal } = context;
    const { nodes, failures } = await checkVersions(context, positionals);
    const lines = failures.map(
      ({ node, problem, prefix }) =>
        `    ${labelOf(node)} at ${prefix} ${PROBLEMS[problem](node.version)}`,
    );
    const heading = `Found ${countOf(failures.length, "installed package")} with unknown or deprecated versions:`;
    return reportOutcome(terminal, {
      json: options.json,
      failures,
      success: `Verified the versions of ${countOf(nodes.length, "package")}`,
      error: () =>
        new TspackError("OUTDATED_VERSIONS", [heading, ...lines].join("\n"), {
          hint: "Install newer versions, then `tspack deprecate` or `tspack uninstall` these.",
        }),
    });
  },
});
