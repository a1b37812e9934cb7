/* A store and its modules, in process, with recipes that are only a description and a virtual. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { clashError } from "../../src/operations/modules/clash-error.ts";
import { ModuleLayout } from "../../src/modules/layout.ts";
import type { ModuleSystemName } from "../../src/modules/module-system.ts";
import { ModuleTree } from "../../src/modules/module-tree.ts";
import { moduleRoot, readModuleSettings } from "../../src/modules/settings.ts";
import { templateDirectories } from "../../src/modules/templates/directories.ts";
import {
  clashesOf,
  planModules,
  writeModules,
  type WriteOptions,
} from "../../src/modules/write-modules.ts";
import type { RecipeCatalog } from "../../src/recipe/catalog.ts";
import { providersFrom } from "../../src/repo/provides.ts";
import { RecipeInputs } from "../../src/repo/recipe-inputs.ts";
import { ConcreteSpec, type ConcreteFields } from "../../src/spec/concrete-spec.ts";
import { Store } from "../../src/store/store.ts";
import { testConfig } from "./config.ts";
import { externalAt, installNodes, makeNode, type FakeHooks } from "./installed.ts";
import { writeFiles } from "./scratch.ts";

const PROVIDERS: Record<string, string[]> = {
  mpi: ["mpich", "openmpi", "mkl"],
  lapack: ["openblas", "mkl"],
  "fftw-api": ["fftw"],
};

export const gcc = makeNode("gcc@12.2.0", {}, externalAt("/usr"));
export const llvm = makeNode("llvm@14.0.6", {}, externalAt("/opt/llvm"));

/** A node compiled for each language by the compiler given, whose edges name their virtuals. */
export function built(
  label: string,
  compilers: Record<string, ConcreteSpec> = { c: gcc },
  links: ConcreteSpec[] = [],
  fields: Partial<ConcreteFields> = {},
): ConcreteSpec {
  const virtualsOf = ({ name }: ConcreteSpec) =>
    Object.keys(PROVIDERS).filter((x) => PROVIDERS[x].includes(name));
  const edges = [
    ...Object.entries(compilers).map(([language, spec]) => ({
      spec,
      types: ["build"] as const,
      virtuals: [language],
    })),
    ...links.map((spec) => ({
      spec,
      types: ["build", "link"] as const,
      virtuals: virtualsOf(spec),
    })),
  ];
  return makeNode(label, {}, { edges, ...fields });
}

/** The files and links below `root`. */
export function filesBelow(root: string): string[] {
  if (!existsSync(root)) return [];
  return readdirSync(root, { recursive: true, withFileTypes: true })
    .filter((entry) => !entry.isDirectory())
    .map((entry) => relative(root, join(entry.parentPath, entry.name)))
    .sort();
}

export class ModuleFixture {
  readonly config = testConfig();
  readonly home = this.config.inputs.workingDirectory;
  readonly store = new Store({ root: join(this.home, "store") });
  readonly warnings: string[] = [];
  readonly descriptions = new Map<string, string>();

  static async with(roots: ConcreteSpec[], settings: object | string = {}, hooks?: FakeHooks) {
    const fixture = new ModuleFixture();
    await installNodes(fixture.store, roots, hooks);
    fixture.configure(settings);
    return fixture;
  }

  /** Takes a whole modules.yaml, or the settings for both systems in a tree with no arch folder. */
  configure(settings: object | string): void {
    const set = { arch_folder: false, tcl: settings, lmod: settings };
    const text =
      typeof settings === "string" ? settings : JSON.stringify({ modules: { default: set } });
    this.write({ "modules.yaml": text });
  }

  write(files: Record<string, string>): void {
    writeFiles(this.home, files);
    this.config.reload();
  }

  root(system: ModuleSystemName = "tcl"): string {
    return moduleRoot(this.config, "default", system);
  }

  open(system: ModuleSystemName = "tcl", set = "default"): ModuleTree {
    const catalog = {
      packagesTagged: () => ["gcc", "llvm"],
      providersOf: (virtual: string) => PROVIDERS[virtual] ?? [],
      metadata: (name: string) => ({
        description: this.descriptions.get(name),
        provides: Object.keys(PROVIDERS).map((spec) => ({ spec, when: "" })),
      }),
    } as unknown as RecipeCatalog;
    return new ModuleTree(
      new ModuleLayout(readModuleSettings(this.config, set, system), {
        store: this.store,
        catalog,
        providers: providersFrom(catalog),
        instanceRoot: this.config.home,
        templateDirectories: templateDirectories(this.config),
        upstreamRoots: [],
        inspections: {},
        hookInputs: () => new RecipeInputs([], undefined),
        cacheDirectory: () => join(this.home, "cache"),
        warn: (message) => this.warnings.push(message),
        openSession: () => Promise.reject(new Error("No recipe code should run")),
        viewNamed: () => Promise.reject(new Error("There is no view")),
      }),
    );
  }

  async refresh(
    system: ModuleSystemName = "tcl",
    options: WriteOptions & { nodes?: ConcreteSpec[] } = {},
  ) {
    const tree = this.open(system);
    const modules = planModules(
      tree,
      options.nodes ?? this.store.records().map(({ spec }) => spec),
      options,
    );
    const clashes = clashesOf(tree, modules, options);
    if (clashes.length > 0) throw clashError(tree.layout, clashes);
    return writeModules(tree, modules, options);
  }

  files(system: ModuleSystemName = "tcl"): string[] {
    return filesBelow(this.root(system)).filter((name) => name !== "module-index.yaml");
  }

  moduleOf(node: ConcreteSpec, system: ModuleSystemName = "tcl") {
    return this.open(system).layout.moduleOf(node)!;
  }

  textOf(node: ConcreteSpec, system: ModuleSystemName = "tcl"): string {
    return readFileSync(this.moduleOf(node, system).path, "utf8");
  }

  /** The lines of a module that start with `pattern`, with the package's prefix shortened. */
  lines(node: ConcreteSpec, pattern: string, system: ModuleSystemName = "tcl"): string[] {
    return this.textOf(node, system)
      .replaceAll(this.store.prefixOf(node), "PREFIX")
      .replaceAll(this.root(system), "ROOT")
      .split("\n")
      .filter((line) => new RegExp(`^\\s*(${pattern})`).test(line));
  }
}
