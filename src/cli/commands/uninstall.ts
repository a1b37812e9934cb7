import type { Environment } from "../../environment/environment.ts";
import { lockStatus } from "../../environment/lock-status.ts";
import { installedDependents, uninstall } from "../../install/uninstall.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { RemovalNote } from "../../store/removal-note.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { defineCommand } from "../command.ts";
import type { Context } from "../context.ts";
import { withoutUsedElsewhere } from "../environment/others.ts";
import { removeSpecs, requestsFor } from "../environment/remove-specs.ts";
import { updateViews } from "../environment/views.ts";
import { formatListing, listed } from "../package-listing.ts";
import { changeEnvironment, environmentOf } from "../parts/environment.ts";
import { storeOf } from "../parts/store.ts";
import { confirmRemoval, removing } from "../removal.ts";
import {
  queryInstalled,
  selectAllInstalled,
  selectInstalled,
  type Selection,
} from "../select-installed.ts";
import { specsFromArguments } from "../spec-arguments.ts";
import { yesOption } from "../yes-option.ts";

const REMOVABLE: Selection = {
  tree: "local",
  statuses: ["installed", "deprecated"],
  alternative: "add --all to uninstall them all",
};

async function namedPackages(
  context: Context,
  words: readonly string[],
  { all, resumes }: { all: boolean; resumes: boolean },
): Promise<ConcreteSpec[]> {
  const specs = specsFromArguments(context, words);
  if (specs.length === 0) {
    if (!all)
      throw usageError("SPEC is missing.", "Name a package, or add --all to uninstall every one.");
    return (await queryInstalled(context, undefined, REMOVABLE)).map(({ spec }) => spec);
  }
  const select = all ? selectAllInstalled : selectInstalled;
  const nodes: ConcreteSpec[] = [];
  for (const spec of specs) {
    if (resumes && (await queryInstalled(context, spec, REMOVABLE)).length === 0) continue;
    nodes.push(...[await select(context, spec, REMOVABLE)].flat());
  }
  return [...new Set(nodes)];
}

function stillNeeded(
  nodes: readonly ConcreteSpec[],
  dependents: readonly ConcreteSpec[],
): TspackError {
  const list = (shown: readonly ConcreteSpec[]): string =>
    formatListing(shown.map(listed), { hashLength: 7, indent: 4 });
  const message = `Refusing to uninstall\n${list(nodes)}while these dependents are installed:\n${list(dependents)}`;
  return new TspackError("STILL_NEEDED", message.trimEnd(), {
    hint: "Add --dependents to uninstall them too, or --force to leave them broken.",
  });
}

/** Takes the roots with these hashes out of the manifest, and then out of the lockfile. */
function takeOut(context: Context, environment: Environment, hashes: ReadonlySet<string>): void {
  const requests = requestsFor(environment, (hash) => hashes.has(hash));
  removeSpecs(context, environment, requests, { unlock: true });
  // A run that was killed between the two files has left roots that no request leads to.
  const { groups, lockfile } = environment;
  const left = lockStatus(groups, lockfile).obsolete.filter(({ node }) => hashes.has(node.hash));
  if (left.length === 0) return;
  environment.saveLockfile({
    ...lockfile,
    roots: lockfile.roots.filter((root) => !left.includes(root)),
  });
}

export default defineCommand({
  summary: "Remove installed packages",
  group: "Build and install",
  arguments: "[SPEC...]",
  description:
    "It refuses a package that another needs to run, or that another environment uses. `gc` removes what nothing needs.",
  options: {
    all: { type: "boolean", short: "a", help: "Remove every match; without a spec, every package" },
    dependents: { type: "boolean", short: "R", help: "Remove the packages that need it too" },
    force: { type: "boolean", short: "f", help: "Remove it even if others need it" },
    ...yesOption,
    remove: { type: "boolean", help: "Also take it out of the active environment" },
    origin: {
      type: "string",
      value: "ORIGIN",
      help: "Only records of this origin",
      unsupported: "refuse",
    },
  },
  examples: ["tspack uninstall glog", "tspack uninstall -y --all --dependents zlib@:1.2"],
  async run({ options, positionals }, context) {
    const environment = environmentOf(context);
    if (options.remove && !environment)
      throw usageError("--remove needs an active environment.", "Activate one, or leave it out.");
    const store = storeOf(context);
    await store.recover();
    const note = new RemovalNote(store.root, [environment?.directory ?? "", ...positionals]);
    const resumes = note.earlier.length > 0;
    const named = await namedPackages(context, positionals, { all: options.all, resumes });
    const dependents = installedDependents(store, named);
    if (dependents.length > 0 && !options.dependents && !options.force)
      throw stillNeeded(named, dependents);
    const chosen = options.dependents ? [...named, ...dependents] : named;
    const nodes = options.force ? chosen : withoutUsedElsewhere(context, chosen, options.remove);
    if (chosen.length === 0 && !resumes)
      return context.terminal.status("There is nothing to uninstall");
    if (nodes.length > 0 && !options["yes-to-all"] && !(await confirmRemoval(context, nodes)))
      return;
    const gone = note.earlier.filter((hash) => !store.isInstalled({ hash }));
    const hashes = new Set([...gone, ...chosen.map(({ hash }) => hash)]);
    store.checkWritable();
    note.write(hashes);
    await removing(context, (settings) => uninstall(nodes, { ...settings, force: options.force }));
    if (environment && options.remove) {
      await changeEnvironment(context, environment, () => takeOut(context, environment, hashes));
    }
    if (environment) await updateViews(context);
    note.remove();
    if (chosen.length === 0) context.terminal.status("Finished an uninstall that was interrupted");
  },
});
