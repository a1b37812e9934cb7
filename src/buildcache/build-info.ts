/* The file in each archive that says where it was built and which files need relocating. */
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import type { StoreReader } from "../store/store-reader.ts";
import { TspackError } from "../system/errors.ts";

export const BUILD_INFO_FILE = ".spack/binary_distribution";

export interface BuildInfo {
  /** The root of the store. */
  readonly buildpath: string;
  readonly sbang_install_path?: string;
  readonly hash_to_prefix: Readonly<Record<string, string>>;
  readonly relocate_textfiles: readonly string[];
  readonly relocate_binaries: readonly string[];
}

/** The places in a store that a package's files may name. */
export interface Placement {
  readonly root: string;
  readonly sbang: string;
  /** By hash: the package's own prefix and those of its dependencies. */
  readonly prefixes: Readonly<Record<string, string>>;
}

export function placementOf(node: ConcreteSpec, store: StoreReader): Placement {
  const nodes = node.traverse({ types: ["link", "run"] }).filter(({ external }) => !external);
  return {
    root: store.root,
    sbang: `${store.unpaddedRoot}/bin/sbang`,
    prefixes: Object.fromEntries(nodes.map((one) => [one.hash, store.prefixOf(one)])),
  };
}

async function parse(text: string): Promise<unknown> {
  try {
    return JSON.parse(text);
  } catch {
    // Spack writes YAML, and reads JSON as such.
    const yaml = await import("yaml");
    return yaml.parseDocument(text, { schema: "failsafe" }).toJS();
  }
}

const isPath = (value: unknown): boolean => typeof value === "string" && /^\/./.test(value);

export async function readBuildInfo(text: string): Promise<BuildInfo> {
  const written = (await parse(text)) as Partial<
    BuildInfo & { prefix_to_hash: Record<string, string> }
  > | null;
  const inverted = Object.entries(written?.prefix_to_hash ?? {}).map((pair) => pair.toReversed());
  const info = {
    relocate_textfiles: [],
    relocate_binaries: [],
    hash_to_prefix: Object.fromEntries(inverted) as Record<string, string>,
    ...written,
  };
  const paths = [info.buildpath, info.sbang_install_path ?? info.buildpath];
  const lists: unknown[] = [info.relocate_textfiles, info.relocate_binaries];
  const prefixes = Object.values(info.hash_to_prefix ?? {});
  if (prefixes.length > 0 && [...paths, ...prefixes].every(isPath) && lists.every(Array.isArray)) {
    return info as BuildInfo;
  }
  throw new TspackError("BAD_ARCHIVE", `Its ${BUILD_INFO_FILE} does not say where it was built.`);
}
