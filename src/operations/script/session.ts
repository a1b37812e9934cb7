/* What a Python script may ask, beyond what a recipe may. See share/spack/python/tspack_host/scripts. */
import { join } from "node:path";
import { toValue } from "../../config/yaml/tree.ts";
import { activeLocationOf, contextIn, environmentNamed } from "../../context/active-environment.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { openEnvironment } from "../../context/environment.ts";
import { managedRootOf } from "../../context/layer-config.ts";
import { reposOf } from "../../context/repos.ts";
import { storeOf } from "../../context/store.ts";
import { allRootsOf } from "../../environment/lockfile.ts";
import { managedLocations } from "../../environment/location.ts";
import type { RecipeSession } from "../../recipe/behaviour.ts";
import { generalAnswers } from "../../repo/python/general-answers.ts";
import { describeNodes, graphAnswers } from "../../repo/python/graph-answers.ts";
import type { Answers } from "../../repo/python/host.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { parseSpec } from "../../spec/parse.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import { compareNodes, formatTree, type TreeOptions } from "../../spec/tree.ts";
import type { InstallRecord } from "../../store/install-record.ts";
import type { RecordFilter } from "../../store/store-reader.ts";
import { packageRoot } from "../../system/package-root.ts";
import { specsFromArguments } from "../concretize/parse-request.ts";
import { documentOf } from "../query/config.ts";
import { queryInstalled, selectInstalled } from "../query/select-installed.ts";

export interface ScriptSession {
  readonly answers: Answers;
  /** A node that an answer has named. */
  readonly nodeOf: (hash: string) => ConcreteSpec;
  readonly prefixOf: (node: ConcreteSpec) => string;
  close(): Promise<void>;
}

function describeRecord(record: InstallRecord | undefined): object | undefined {
  if (!record) return undefined;
  const { hash, path, installed, explicit, installationTime, deprecatedFor, upstream } = record;
  return { hash, path, installed, explicit, installationTime, deprecatedFor, upstream };
}

export async function openScriptSession(context: Context): Promise<ScriptSession> {
  // A script may run commands that change files, so these are read anew for each question.
  const anew = (): Context => ({ ...context });
  const outside = contextIn(context, undefined);
  const store = storeOf(context);
  const repos = await reposOf(context);
  const languageOptions = repos.languageOptions;
  const nodes = new Map<string, ConcreteSpec>();
  const sessions = new Map<string, RecipeSession>();

  function nodeOf(hash: string): ConcreteSpec {
    const node = nodes.get(hash) ?? store.recordOf(hash)?.spec;
    if (!node) throw new Error(`/${hash} is not installed.`);
    return node;
  }
  const prefixOf = (node: ConcreteSpec): string => store.prefixOf(node);
  function remember(root: ConcreteSpec): string {
    if (!nodes.has(root.hash)) for (const node of root.traverse()) nodes.set(node.hash, node);
    return root.hash;
  }
  function behaviourOf(node: ConcreteSpec) {
    const session =
      sessions.get(node.hash) ??
      repos.openSession({ roots: [node], prefixOf, variables: context.variables });
    sessions.set(node.hash, session);
    return session.behaviourOf(node);
  }
  const recipeOf = ({ name, namespace }: ConcreteSpec) =>
    repos.recipeFile(name, namespace) ?? repos.recipeFile(name);
  const patchFromDependent = () => Promise.reject(new Error("A script cannot stage a package."));
  const peers = { recipeOf, behaviourOf, patchFromDependent };
  const graph = { ...languageOptions, nodes, prefixOf, peers };

  const answers: Answers = {
    ...generalAnswers(languageOptions),
    ...graphAnswers(graph),
    start: () => ({
      home: configOf(context).home,
      store: store.root,
      repositories: repos.repositories,
      command: [
        ...[process.execPath, join(packageRoot, "bin", "tspack")],
        ...context.settings.scopes.flatMap((scope) => ["-C", scope]),
        ...context.settings.assignments.flatMap((assignment) => ["-c", assignment]),
      ],
    }),

    describeNodes(hashes: string[]) {
      const all = traverseNodes(hashes.map((hash) => nodeOf(remember(nodeOf(hash)))));
      const wanted = new Map(all.map((node) => [node.hash, node]));
      return describeNodes({ ...graph, nodes: wanted }, languageOptions.attributesOf);
    },
    nodeTree: (hash: string, options: TreeOptions) => formatTree([nodeOf(hash)], options),
    parseSpecs: (words: string[]) =>
      specsFromArguments(context, words).map((spec) => spec.toQualifiedString()),
    async concretize(text: string) {
      const { solveArguments } = await import("../concretize/preview.ts");
      return remember((await solveArguments(anew(), [text], {})).roots[0]);
    },

    async query(text: string | null, filter: RecordFilter) {
      const spec = text === null ? undefined : parseSpec(text);
      store.refresh();
      // As in Spack, the database knows nothing of the active environment.
      const hashes = filter.hashes ?? store.query(undefined, filter).map(({ hash }) => hash);
      const records = await queryInstalled(context, spec, { ...filter, hashes });
      return records.sort((a, b) => compareNodes(a.spec, b.spec)).map(describeRecord);
    },
    record(hash: string) {
      store.refresh();
      return describeRecord(store.recordOf(hash));
    },
    async selectInstalled(text: string, environment: string | null, first: boolean) {
      const location = environment === null ? undefined : environmentNamed(outside, environment);
      return remember(
        await selectInstalled(contextIn(context, location), parseSpec(text), { first }),
      );
    },

    config: (section: string, scope: string | null) =>
      toValue(documentOf(configOf(anew()), section, scope ?? undefined)),

    activeEnvironment: () => activeLocationOf(context),
    environmentNamed: (name: string, isFolder: boolean) =>
      environmentNamed(outside, name, isFolder),
    environmentNames: () => managedLocations(managedRootOf(context)).map(({ name }) => name),
    environmentSpecs: (name: string, directory: string) =>
      openEnvironment(context, { name, directory })
        .groups.flatMap(({ specs }) => specs)
        .map(({ spec }) => spec.toQualifiedString()),
    environmentRoots: (name: string, directory: string) =>
      allRootsOf(openEnvironment(context, { name, directory }).lockfile).map(
        ({ request, node }) => [request, remember(node)],
      ),

    packageNames: () => repos.packageNames(),
    virtualNames: () => repos.virtualNames(),
    providersOf: (virtual: string) => repos.providersOf(virtual),
    packagesTagged: (tag: string) => repos.packagesTagged(tag),
    recipePath: (name: string, namespace: string | null) =>
      repos.recipeFile(name, namespace ?? undefined)?.path,
  };

  async function close(): Promise<void> {
    for (const session of sessions.values()) await session.close();
  }
  return { answers, nodeOf, prefixOf, close };
}
