/* Every command that names installed packages finds them through `queryInstalled`. */
import { activeLocationOf, contextIn } from "../../context/active-environment.ts";
import type { Context } from "../../context/context.ts";
import { storeOf } from "../../context/store.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { Spec } from "../../spec/spec.ts";
import { compareNodes } from "../../spec/tree.ts";
import type { InstallRecord } from "../../store/install-record.ts";
import type { RecordFilter } from "../../store/store-reader.ts";
import type { Store } from "../../store/store.ts";
import { TspackError } from "../../system/errors.ts";

export interface Selection extends RecordFilter {
  /** Of several matches, take the first instead of failing. */
  readonly first?: boolean;
  /** What the packages searched are, for messages. "installed" unless given. */
  readonly adjective?: string;
  /** Another way out of an ambiguity, such as "add --all". */
  readonly alternative?: string;
}

/** Only recipes know who provides a virtual, and at which versions. Edges do carry its name. */
function needsRecipes(spec: Spec, store: Store, isRoot = true): boolean {
  const mayBeVirtual =
    spec.name !== undefined && (isRoot || !spec.versions.isAny) && !store.hasName(spec.name);
  return mayBeVirtual || spec.edges.some((edge) => needsRecipes(edge.spec, store, false));
}

/** In an environment only its packages count, unless the caller has named others. */
async function withinEnvironment(context: Context, filter: RecordFilter): Promise<RecordFilter> {
  if (filter.hashes || !activeLocationOf(context)) return filter;
  const { environmentOf } = await import("../../context/environment.ts");
  return { ...filter, hashes: environmentOf(context)?.nodes.map(({ hash }) => hash) };
}

/** The records that satisfy `spec`, or all of them. */
export async function queryInstalled(
  context: Context,
  spec: Spec | undefined,
  given: RecordFilter = {},
): Promise<InstallRecord[]> {
  const filter = await withinEnvironment(context, given);
  const store = storeOf(context);
  await store.restoreReplaced();
  if (!spec || !needsRecipes(spec, store) || store.names().size === 0)
    return store.query(spec, filter);
  const { reposOf } = await import("../../context/repos.ts");
  const { providersFrom } = await import("../../repo/provides.ts");
  const repos = await reposOf(context);
  const isUnknown =
    spec.name && !store.hasName(spec.name) && repos.providersOf(spec.name).length === 0;
  return isUnknown ? [] : store.query(spec, { ...filter, providers: providersFrom(repos) });
}

/** The records that satisfy any of `specs`, or all of them when there is none. */
export async function queryAnyInstalled(
  context: Context,
  specs: readonly Spec[],
  filter: RecordFilter = {},
): Promise<InstallRecord[]> {
  if (specs.length <= 1) return queryInstalled(context, specs.at(0), filter);
  const records = await Promise.all(specs.map((spec) => queryInstalled(context, spec, filter)));
  return [...new Map(records.flat().map((record) => [record.hash, record])).values()];
}

async function noMatch(context: Context, spec: Spec, selection: Selection): Promise<TspackError> {
  const { didYouMean } = await import("../../system/suggest.ts");
  const { adjective = "installed" } = selection;
  const store = storeOf(context);
  const environment = selection.hashes ? undefined : activeLocationOf(context);
  if (environment && (await queryInstalled(contextIn(context, undefined), spec)).length > 0) {
    const message = `${spec} matches no ${adjective} packages in environment '${environment.name}'.`;
    return new TspackError("NOT_INSTALLED", message, {
      hint: "It is installed outside it. Run `tspack -E` to look there.",
    });
  }
  const upstream =
    selection.tree === "local" && store.query(spec).find((record) => record.upstream);
  const list = adjective === "loaded" ? "tspack find --loaded" : "tspack find";
  const hint = upstream
    ? `It is in the upstream store ${upstream.upstream}, which is read-only here.`
    : spec.name && store.hasName(spec.name)
      ? `\`${list} -lv ${spec.name}\` lists those that are ${adjective}.`
      : (didYouMean(spec.name ?? "", store.names()) ?? `\`${list}\` lists what is ${adjective}.`);
  return new TspackError("NOT_INSTALLED", `${spec.toString()} matches no ${adjective} packages.`, {
    hint,
  });
}

export async function ambiguity(
  spec: Spec,
  nodes: readonly ConcreteSpec[],
  alternative?: string,
): Promise<TspackError> {
  const { specDifferences } = await import("../../spec/spec-differences.ts");
  const lines = specDifferences(nodes).map((difference, index) => {
    const { hash, name, version } = nodes[index];
    return `  ${hash.slice(0, 7)} ${name}@${version.toString()} ${difference}`.trimEnd();
  });
  const message = [`${spec.toString()} matches multiple packages. They differ as shown:`, ...lines];
  const byHash = `name one by its hash, as in /${nodes[0].hash.slice(0, 7)}`;
  return new TspackError("AMBIGUOUS_SPEC", message.join("\n"), {
    hint: `Use a more specific spec, or ${byHash}${alternative ? `, or ${alternative}` : ""}.`,
  });
}

/** The packages that `spec` matches, in listing order. There is at least one. */
export async function selectAllInstalled(
  context: Context,
  spec: Spec,
  selection: Selection = {},
): Promise<ConcreteSpec[]> {
  const records = await queryInstalled(context, spec, selection);
  if (records.length === 0) throw await noMatch(context, spec, selection);
  return records.map((record) => record.spec).sort(compareNodes);
}

/** The one package that `spec` matches. */
export async function selectInstalled(
  context: Context,
  spec: Spec,
  selection: Selection = {},
): Promise<ConcreteSpec> {
  const nodes = await selectAllInstalled(context, spec, selection);
  if (nodes.length > 1 && !selection.first)
    throw await ambiguity(spec, nodes, selection.alternative);
  return nodes[0];
}
