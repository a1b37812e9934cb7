import { reposOf } from "../../../context/repos.ts";
import { storeOf } from "../../../context/store.ts";
import { namedInstallations } from "../../../operations/query/named-installations.ts";
import type { RecipeMetadata } from "../../../recipe/metadata.ts";
import { recipeIfReadable } from "../../../repo/recipe-if-readable.ts";
import type { ConcreteSpec } from "../../../spec/concrete-spec.ts";
import { labelOf } from "../../../spec/format.ts";
import { Version } from "../../../spec/version.ts";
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

function problemOf(node: ConcreteSpec, recipe?: RecipeMetadata): keyof typeof PROBLEMS | undefined {
  if (!recipe) return "no-recipe";
  const release = node.version.assignedVersion ?? node.version;
  const declared = recipe.versions.find(({ version }) =>
    Version.parseRelease(version).equals(release),
  );
  if (declared) return declared.deprecated ? "deprecated" : undefined;
  // No recipe could list every git ref or system version. A compiler's runtime lists none at all.
  const isFree = node.external || node.version.isGit || recipe.versions.length === 0;
  return isFree ? undefined : "unknown";
}

export default defineCommand({
  summary: "Find installed versions that their recipes have dropped or deprecated",
  arguments: "[SPEC...]",
  options: jsonOption,
  examples: ["tspack verify versions"],
  async run({ options, positionals }, context) {
    const { terminal } = context;
    const nodes = await namedInstallations(context, positionals, { all: true });
    const repositories = await reposOf(context);
    const failures = nodes.flatMap((node) => {
      const problem = problemOf(node, recipeIfReadable(repositories, node));
      return problem ? { node, problem, prefix: storeOf(context).prefixOf(node) } : [];
    });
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
