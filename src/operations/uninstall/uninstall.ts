import type { Context } from "../../context/context.ts";
import { changeEnvironment, environmentOf } from "../../context/environment.ts";
import { storeOf } from "../../context/store.ts";
import type { Environment } from "../../environment/environment.ts";
import { lockStatus } from "../../environment/lock-status.ts";
import { installedDependents, uninstall } from "../../install/uninstall.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { compareNodes } from "../../spec/tree.ts";
import { RemovalNote } from "../../store/removal-note.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { specsFromArguments } from "../concretize/parse-request.ts";
import { withoutUsedElsewhere } from "../environment/others.ts";
import { removeSpecs, requestsFor } from "../environment/remove-specs.ts";
import { updateViews } from "../environment/views.ts";
import {
  queryInstalled,
  selectAllInstalled,
  selectInstalled,
  type Selection,
} from "../query/select-installed.ts";
import { removing } from "./removal.ts";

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

export function stillNeeded(
  nodes: readonly ConcreteSpec[],
  dependents: readonly ConcreteSpec[],
): TspackError {
  const list = (shown: readonly ConcreteSpec[]): string =>
    shown
      .toSorted(compareNodes)
      .map(({ hash, name, version }) => `    ${hash.slice(0, 7)} ${name}@${version}\n`)
      .join("");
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

export interface UninstallOptions {
  /** Every match; without a spec, every package. */
  readonly all?: boolean;
  readonly dependents?: boolean;
  /** Even if others need it. */
  readonly force?: boolean;
  /** Also take it out of the active environment. */
  readonly remove?: boolean;
  readonly confirm?: (nodes: readonly ConcreteSpec[]) => Promise<boolean>;
}

/** Returns the packages that went. */
export async function uninstallPackages(
  context: Context,
  words: readonly string[],
  options: UninstallOptions,
): Promise<ConcreteSpec[]> {
  const environment = environmentOf(context);
  if (options.remove && !environment)
    throw usageError("--remove needs an active environment.", "Activate one, or leave it out.");
  const store = storeOf(context);
  await store.recover();
  const note = new RemovalNote(store.root, [environment?.directory ?? "", ...words]);
  const resumes = note.earlier.length > 0;
  const named = await namedPackages(context, words, { all: options.all ?? false, resumes });
  const dependents = installedDependents(store, named);
  if (dependents.length > 0 && !options.dependents && !options.force)
    throw stillNeeded(named, dependents);
  const chosen = options.dependents ? [...named, ...dependents] : named;
  const nodes = options.force
    ? chosen
    : withoutUsedElsewhere(context, chosen, options.remove ?? false);
  if (chosen.length === 0 && !resumes) {
    context.reporter.status("There is nothing to uninstall");
    return [];
  }
  if (nodes.length > 0 && (await options.confirm?.(nodes)) === false) return [];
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
  if (chosen.length === 0) context.reporter.status("Finished an uninstall that was interrupted");
  return nodes;
}
