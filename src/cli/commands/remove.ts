import {
  listedIn,
  manifestScopeOf,
  replaceSpecs,
  ROOT_LIST,
} from "../../environment/edit-specs.ts";
import type { Environment } from "../../environment/environment.ts";
import type { ListedSpec } from "../../environment/spec-lists.ts";
import type { Spec } from "../../spec/spec.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { didYouMean } from "../../system/suggest.ts";
import { defineCommand } from "../command.ts";
import { listOption } from "../environment/options.ts";
import { indirectSpec, removeSpecs, requestsFor } from "../environment/remove-specs.ts";
import { updateViews } from "../environment/views.ts";
import { changeEnvironment, requireEnvironment } from "../parts/environment.ts";
import { specsFromArguments } from "../spec-arguments.ts";

function matchesOf(
  environment: Environment,
  list: string,
  query: Spec,
  force: boolean,
): ListedSpec[] {
  const listed = listedIn(environment, list);
  const { hash } = query;
  const matches = [
    ...listed.filter(
      ({ spec }) => spec.name === (query.name ?? spec.name) && spec.satisfies(query),
    ),
    ...(hash !== undefined && list === ROOT_LIST
      ? requestsFor(environment, (one) => one.startsWith(hash))
      : []),
  ];
  if (matches.length === 0) {
    const names = listed.flatMap(({ spec }) => spec.name ?? []);
    throw new TspackError(
      "NOT_IN_ENVIRONMENT",
      `Cannot remove '${query}': no spec in '${list}' matches.`,
      {
        source: { file: environment.manifestPath },
        hint:
          (!names.includes(query.name ?? "") && didYouMean(query.name ?? "", names)) ||
          "`tspack find -r` lists the roots as they are written.",
      },
    );
  }
  if (force || matches.some(({ through }) => !through)) return matches;
  const { message, hint } = indirectSpec(matches[0]);
  throw new TspackError("CANNOT_EDIT", message, { source: matches[0].source, hint });
}

function removeAll(environment: Environment, list: string): void {
  if (list !== ROOT_LIST) return replaceSpecs(environment, list, () => undefined);
  environment.config.editSections(manifestScopeOf(environment), "definitions", (sections) =>
    sections.set([ROOT_LIST], []),
  );
  environment.saveLockfile({ ...environment.lockfile, roots: [] });
}

export default defineCommand({
  summary: "Take specs out of the environment",
  group: "Environments",
  arguments: "[SPEC...]",
  description:
    "They stay installed, and stay in spack.lock until the next `concretize` or `install`.",
  examples: ["tspack -e . remove hdf5"],
  options: {
    ...listOption,
    all: { type: "boolean", short: "a", help: "Take out every spec" },
    force: {
      type: "boolean",
      short: "f",
      help: "Take them out of spack.lock and the views at once",
    },
  },
  async run({ options, positionals }, context) {
    const { "list-name": list = ROOT_LIST, all, force } = options;
    const environment = requireEnvironment(context, "remove");
    const queries = specsFromArguments(context, positionals);
    if (all === queries.length > 0)
      throw usageError("Give either specs or --all.", "Usage: tspack remove [OPTIONS] SPEC...");
    await changeEnvironment(context, environment, () => {
      if (all) return removeAll(environment, list);
      const specs = queries.flatMap((query) => matchesOf(environment, list, query, force));
      removeSpecs(context, environment, specs, { list, unlock: force });
    });
    for (const what of all ? ["Every spec"] : queries)
      context.terminal.status(`${what} has been removed from ${environment.manifestPath}`);
    if (all || force) await updateViews(context);
  },
});
