/*
 * The hash of a developed package does not name its contents, and so neither do those of its
 * dependents. Each such prefix records what it was built from.
 */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { developmentPath } from "../build/development-path.ts";
import { watchSources, type SourceSnapshot } from "../build/source-snapshot.ts";
import type { Stage } from "../build/stage.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { LINK_OR_RUN } from "../spec/dependency-type.ts";
import { traverseNodes } from "../spec/traverse.ts";
import type { InstallRecord } from "../store/install-record.ts";
import { manifestPath } from "../store/prefix-files.ts";
import type { StoreReader } from "../store/store-reader.ts";
import { writeFileAtomic } from "../system/atomic-file.ts";
import { hasErrorCode } from "../system/errors.ts";

export interface BuildInputs {
  readonly sources?: SourceSnapshot;
  /** By hash: when each was installed, and a digest of its files. */
  readonly dependencies: Readonly<Record<string, { time: number; contents?: string } | undefined>>;
}

const inputsPath = (prefix: string): string => join(prefix, ".spack", "tspack-inputs.json");
/** Of the last build, whether or not it succeeded. */
const attemptPath = ({ directory }: Stage): string => join(directory, ".tspack-sources.json");

function readJson(path: string): unknown {
  try {
    return JSON.parse(readFileSync(path, "utf8"));
  } catch (error) {
    if (error instanceof SyntaxError || hasErrorCode(error, "ENOENT", "EACCES")) return undefined;
    throw error;
  }
}

export const readBuildInputs = (prefix: string): BuildInputs | undefined =>
  readJson(inputsPath(prefix)) as BuildInputs | undefined;

const developedBelow = new WeakMap<ConcreteSpec, boolean>();

/** Whether the package is developed, or has one that is anywhere below it. */
export function involvesDevelopment(node: ConcreteSpec): boolean {
  if (!developedBelow.has(node)) {
    for (const each of node.traverse({ order: "post" })) {
      const inherits = each.edges.some(({ spec }) => developedBelow.get(spec));
      developedBelow.set(each, inherits || developmentPath(each) !== undefined);
    }
  }
  return developedBelow.get(node) ?? false;
}

/** What a build reads that may change under its hash: libraries, and tools with all that they run. */
export function changeableInputs(node: ConcreteSpec): ConcreteSpec[] {
  if (!involvesDevelopment(node)) return [];
  const tools = node.edges.filter(({ types }) => types.includes("build") || types.includes("test"));
  const inputs = new Set([
    ...node.traverse({ types: ["link"], root: false }),
    ...traverseNodes(
      tools.map(({ spec }) => spec),
      { types: LINK_OR_RUN },
    ),
  ]);
  return [...inputs].filter((input) => !input.external && involvesDevelopment(input));
}

/** A digest of the names, modes and contents in a prefix, without its metadata. */
export function contentsDigest({ spec, path: prefix }: InstallRecord): string | undefined {
  const manifest = readJson(manifestPath(prefix)) as
    Record<string, Record<string, unknown>> | undefined;
  if (!manifest) return undefined;
  // What lies behind a link into the sources may have changed with them.
  const folder = developmentPath(spec);
  if (folder && Object.values(manifest).some(({ dest }) => String(dest).startsWith(folder)))
    return undefined;
  const lines = Object.entries(manifest)
    .filter(([path]) => !path.startsWith(`${prefix}/.spack/`))
    .map(([path, { mode, hash, dest }]) => JSON.stringify([path, mode, hash, dest]));
  return process
    .getBuiltinModule("node:crypto")
    .createHash("sha1")
    .update(lines.sort().join("\n"))
    .digest("base64");
}

/** Follows one build. Make it before the old prefix is set aside. */
export class InputRecorder {
  readonly #previous: SourceSnapshot | undefined;
  #stopWatching: (() => SourceSnapshot) | undefined;

  constructor(
    private readonly node: ConcreteSpec,
    private readonly stage: Stage,
    private readonly store: StoreReader,
  ) {
    if (!stage.inPlace) return;
    const attempt = readJson(attemptPath(stage)) as SourceSnapshot | undefined;
    this.#previous = attempt ?? readBuildInputs(store.prefixOf(node))?.sources;
  }

  /** For when patches and resources are in place, and the first phase is next. */
  readonly onStaged = (): void => {
    const { inPlace, sourceDirectory } = this.stage;
    if (inPlace) this.#stopWatching = watchSources(sourceDirectory, this.#previous);
  };

  /** For any end of the build. */
  noteAttempt(): SourceSnapshot | undefined {
    const sources = this.#stopWatching?.();
    this.#stopWatching = undefined;
    if (sources)
      writeFileAtomic(attemptPath(this.stage), JSON.stringify(sources), { durable: false });
    return sources;
  }

  record(prefix: string): void {
    const { node, store } = this;
    if (!involvesDevelopment(node)) return;
    const dependencies = changeableInputs(node).flatMap(({ hash }) => {
      const record = store.recordOf(hash);
      if (!record?.installed) return [];
      return [[hash, { time: record.installationTime, contents: contentsDigest(record) }] as const];
    });
    const inputs = { sources: this.noteAttempt(), dependencies: Object.fromEntries(dependencies) };
    writeFileAtomic(inputsPath(prefix), JSON.stringify(inputs satisfies BuildInputs), {
      durable: false,
    });
  }
}
