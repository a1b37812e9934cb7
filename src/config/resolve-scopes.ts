import { realpathSync, existsSync } from "node:fs";
import { join } from "node:path";
import { TspackError, type SourceLocation } from "../system/errors.ts";
import { directoryFromVariable, homeDirectory, instanceRoot } from "./expand-path.ts";
import { includedBy } from "./include.ts";
import { FACTORY_DIRECTORY, type ScopeReader } from "./scope-reader.ts";
import { directoryScope, type Scope } from "./scope.ts";
import type { ConfigInputs } from "./config-inputs.ts";
import { entryOf, itemsOf } from "./yaml/tree.ts";

const MAXIMUM_INCLUDE_DEPTH = 32;

export interface ResolvedScopes {
  /** Lowest first. */
  readonly scopes: readonly Scope[];
  readonly editedByDefault: Scope;
  readonly lockfiles: readonly string[];
}

function factoryScopes(): Scope[] {
  const scope = {
    kind: "factory",
    name: "defaults:base",
    path: FACTORY_DIRECTORY,
    writable: false,
  } as const;
  const darwin = { ...scope, name: "defaults:darwin", path: join(scope.path, "darwin") };
  return process.platform === "darwin" ? [scope, darwin] : [scope];
}

function standardScopes(inputs: ConfigInputs, instance: Scope & { path: string }): Scope[] {
  const standard = (name: string, path: string): Scope => ({
    ...directoryScope(name, path),
    included: true,
  });
  const site = standard("site", join(instance.path, "site"));
  if (inputs.variables.SPACK_DISABLE_LOCAL_CONFIG !== undefined) return [site, instance];
  const system = directoryFromVariable("SPACK_SYSTEM_CONFIG_PATH", inputs) ?? "/etc/spack";
  const user = directoryFromVariable("SPACK_USER_CONFIG_PATH", inputs);
  return [
    standard("system", system),
    site,
    instance,
    standard("user", user ?? join(homeDirectory(inputs), ".spack")),
  ];
}

/** Follows includes. A scope lies above what it includes, and an earlier include above a later. */
class IncludeWalk {
  readonly lockfiles: string[] = [];
  /** For each scope that says `include::`, the lowest scope that it brought in. */
  readonly isolating: Scope[] = [];
  readonly #reader: ScopeReader;
  readonly #visited = new Set<string>();

  constructor(reader: ScopeReader) {
    this.#reader = reader;
  }

  /** Highest first. */
  visit(scope: Scope, above: readonly string[] = [], source?: SourceLocation): Scope[] {
    const { path } = scope;
    const identity =
      path === undefined ? "" : source && existsSync(path) ? realpathSync(path) : path;
    if (source && (above.includes(identity) || above.length > MAXIMUM_INCLUDE_DEPTH)) {
      const problem = above.includes(identity)
        ? "form a cycle"
        : `are nested more than ${MAXIMUM_INCLUDE_DEPTH} deep`;
      throw new TspackError(
        "INCLUDE_CYCLE",
        `The includes ${problem}: ${[...above.slice(-5), identity].join(" -> ")}.`,
        {
          source,
          hint: "Remove one of them.",
        },
      );
    }
    if (source && this.#visited.has(identity)) return [];
    this.#visited.add(identity);

    const [written] = this.#reader.read(scope, "include");
    const entry = entryOf(written, "include");
    const found = [scope];
    for (const item of itemsOf(entry?.value)) {
      const place = { file: item.file ?? scope.name, line: item.line };
      for (const included of includedBy(item, scope, place, this.#reader.inputs)) {
        if (typeof included === "string") this.lockfiles.push(included);
        else found.push(...this.visit(included, [...above, identity], place));
      }
    }
    if (entry?.marker === ":") this.isolating.push(found[found.length - 1]);

    const { platform } = process;
    if (scope.kind === "directory" && this.#reader.listing(scope.path).has(platform)) {
      const folder = {
        ...scope,
        name: `${scope.name}/${platform}`,
        path: join(scope.path, platform),
        preferred: false,
      };
      const isIncluded = found.some((other) => other.path === folder.path);
      if (!isIncluded) found.unshift(...this.visit(folder, [...above, identity]));
    }
    return found;
  }
}

/** Puts the standard scopes, `upperScopes` and all that they include in order. */
export function resolveScopes(reader: ScopeReader, upperScopes: readonly Scope[]): ResolvedScopes {
  const path = join(instanceRoot(reader.inputs), "etc", "spack");
  const instance = { kind: "directory", name: "spack", path, writable: true } as const;
  // A checkout of Spack 1.1 or later lays out the other standard scopes itself, through includes.
  const laysOut = new IncludeWalk(reader)
    .visit(instance)
    .some(({ name }) => name === "site" || name === "user");
  const roots = [
    ...(laysOut ? [instance] : standardScopes(reader.inputs, instance)),
    ...upperScopes,
  ];

  const walk = new IncludeWalk(reader);
  const groups = roots.toReversed().map((root) => ({ root, found: walk.visit(root) }));
  const all = groups.flatMap(({ found }) => found);
  const floor = Math.min(...walk.isolating.map((scope) => all.indexOf(scope)));
  const active = all.filter((scope, at) => at <= floor || !scope.included);
  const top = groups.find(({ root }) => root.writable && active.includes(root));
  // In a checkout of Spack it includes `base`, for which the factory's files stand.
  const defaults = new IncludeWalk(reader)
    .visit(directoryScope("defaults", join(path, "defaults")))
    .filter((scope) => scope.path !== join(path, "defaults", "base"));
  return {
    scopes: [...factoryScopes(), ...defaults.reverse(), ...active.reverse()],
    editedByDefault: top?.found.find(({ preferred }) => preferred) ?? top?.root ?? instance,
    lockfiles: walk.lockfiles,
  };
}
