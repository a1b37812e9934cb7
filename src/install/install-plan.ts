import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { labelOf } from "../spec/format.ts";
import type { InstallRecord } from "../store/install-record.ts";
import type { StoreReader } from "../store/store-reader.ts";
import { isVanished } from "../store/vanished-prefix.ts";
import { TspackError } from "../system/errors.ts";
import { spliceOrigin } from "./splice-origin.ts";
import { hasVanished, stalenessForecast } from "./staleness.ts";

export interface PlanOptions {
  readonly only?: "package" | "dependencies";
  /** Install the roots again even if they are there. */
  readonly overwrite?: boolean;
  /** Also install the build dependencies of what is already installed. */
  readonly includeBuildDependencies?: boolean;
  /** Whether the roots are recorded as asked for by name, which protects them from gc; or which are. */
  readonly explicit?: boolean | ReadonlySet<string>;
  /** Whether a node comes from a build cache, and so needs no build tools. */
  readonly fromCache?: (node: ConcreteSpec, isRoot: boolean) => boolean;
}

export const isExplicit = ({ hash }: ConcreteSpec, { explicit = true }: PlanOptions): boolean =>
  typeof explicit === "boolean" ? explicit : explicit.has(hash);

export interface InstallTask {
  readonly node: ConcreteSpec;
  readonly isRoot: boolean;
  readonly explicit: boolean;
  /** Its present installation, if any, is to be replaced. */
  readonly overwrite: boolean;
  /** Nobody asked to replace it, so it stays if `whyStale` finds nothing once its turn has come. */
  readonly onlyIfStale?: boolean;
  /** A build cache supplies it. */
  readonly binary?: boolean;
  /** The tasks that must succeed first, for installed packages between them too. */
  readonly prerequisites: readonly InstallTask[];
}

export interface InstallPlan {
  /** Dependencies come before their dependents. */
  readonly tasks: readonly InstallTask[];
  /** Installed packages that the tasks use, and that must stay until they have finished. */
  readonly installed: readonly ConcreteSpec[];
}

function refuseMissingDependencies(tasks: readonly InstallTask[]): void {
  const missing = tasks.filter(({ isRoot, node }) => !isRoot && !node.external);
  if (missing.length === 0) return;
  const names = missing.map(({ node }) => `${node.name}@${node.version}`).join(", ");
  throw new TspackError("DEPENDENCIES_MISSING", `These dependencies are not installed: ${names}.`, {
    hint: "Leave out --only package, or first run with --only dependencies.",
  });
}

function deprecatedRoot(node: ConcreteSpec, replacement: ConcreteSpec): TspackError {
  const [old, current] = [node, replacement].map(labelOf);
  return new TspackError("DEPRECATED", `${old} has been deprecated in favor of ${current}.`, {
    hint: "Use that one, or add --overwrite to build the deprecated one again.",
  });
}

function goneUpstream({ spec, path, upstream }: InstallRecord): TspackError {
  return new TspackError("PREFIX_MISSING", `The prefix of ${labelOf(spec)} is gone: ${path}`, {
    hint: `The upstream ${upstream} still records it. Mount it, or have it installed again there.`,
  });
}

/** Decides what must be installed for `roots`. It reads the records and loads no recipe. */
export function planInstall(
  roots: readonly ConcreteSpec[],
  store: StoreReader,
  options: PlanOptions = {},
): InstallPlan {
  const rootHashes = new Set(roots.map(({ hash }) => hash));
  const mayBeStale = stalenessForecast(store);
  const tasks: InstallTask[] = [];
  const installed: ConcreteSpec[] = [];
  /** For each node seen, the tasks that a dependent must wait for. */
  const awaited = new Map<string, readonly InstallTask[]>();

  function below(node: ConcreteSpec, withBuildTools: boolean): InstallTask[] {
    const edges = node.edges.filter(
      ({ types }) => withBuildTools || types.includes("link") || types.includes("run"),
    );
    return [...new Set(edges.flatMap(({ spec }) => visit(spec)))];
  }

  function visit(node: ConcreteSpec): readonly InstallTask[] {
    let result = awaited.get(node.hash);
    if (result) return result;
    const isRoot = rootHashes.has(node.hash) && options.only !== "dependencies";
    const isForced = isRoot && !!options.overwrite && !node.external;
    const record = store.recordOf(node.hash);
    // With --only package the dependencies are another run's business, as under make or Slurm.
    const isChecked = isRoot || options.only !== "package";
    const onlyIfStale = !isForced && (isChecked ? mayBeStale(node) : hasVanished(node, store));
    const overwrite = isForced || onlyIfStale;
    if (record?.upstream && record.installed && isVanished(record.path)) throw goneUpstream(record);
    const replacement = store.replacementOf(node.hash);
    if (replacement && !overwrite) {
      if (isRoot) throw deprecatedRoot(node, replacement.spec);
      // Its prefix is a link to the replacement, which may in turn depend on it.
      awaited.set(node.hash, []);
      installed.push(node);
      result = visit(replacement.spec);
    } else if (record?.installed && !overwrite) {
      installed.push(node);
      result = below(node, options.includeBuildDependencies ?? false);
    } else {
      const explicit = isRoot && isExplicit(node, options);
      const binary = !node.external && options.fromCache?.(node, isRoot);
      const withBuildTools = binary ? !!options.includeBuildDependencies : !node.external;
      // A spliced node is a copy of its build spec, which a cache can supply without what that needs.
      const original = binary ? undefined : spliceOrigin(node, store);
      const prerequisites = original
        ? [...new Set([...visit(original), ...below(node, false)])]
        : below(node, withBuildTools);
      result = [{ node, isRoot, explicit, overwrite, onlyIfStale, binary, prerequisites }];
      tasks.push(...result);
    }
    awaited.set(node.hash, result);
    return result;
  }

  for (const root of roots) {
    if (options.only === "dependencies") below(root, true);
    else visit(root);
  }
  if (options.only === "package") refuseMissingDependencies(tasks);
  return { tasks, installed };
}
