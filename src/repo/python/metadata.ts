/* Works out what a Python recipe's directives amount to, once later ones have overridden earlier. */
import { condensed } from "../../recipe/canonical-source.ts";
import type * as Declared from "../../recipe/metadata.ts";
import { canonicalTypes, type DependencyType } from "../../spec/dependency-type.ts";
import { Version } from "../../spec/version.ts";
import { messageOf, TspackError } from "../../system/errors.ts";
import type { RecipeFile } from "../repository.ts";
import type {
  WrittenDependency,
  WrittenDirective,
  WrittenPatch,
  WrittenRecipe,
  WrittenVariant,
} from "./read-recipe.ts";
import type { SpecTexts } from "./spec-texts.ts";

/** The dependencies on one package under one condition. They share their types. */
interface DependencyGroup {
  types: readonly DependencyType[];
  readonly members: Omit<Declared.DependencyDeclaration, "types">[];
}

const patchFile = ({ sha256, location, level }: WrittenPatch) => ({
  sha256,
  location,
  level: level === 1 ? undefined : level,
});

class Directives {
  readonly versions = new Map<string, Declared.VersionDeclaration>();
  readonly variants = new Map<string, Declared.VariantDeclaration>();
  readonly dependencies = new Map<string, DependencyGroup>();
  readonly extends = new Map<string, Declared.SpecDeclaration>();
  readonly provides = new Map<string, Declared.SpecDeclaration>();
  readonly providedTogether: (Declared.Directive & { virtuals: string[] })[] = [];
  readonly conflicts: Declared.ConflictDeclaration[] = [];
  readonly requires: Declared.RequirementDeclaration[] = [];
  readonly patches: Declared.PatchDeclaration[] = [];
  readonly licenses: Declared.SpecDeclaration[] = [];
  readonly resources: Declared.ResourceDeclaration[] = [];
  readonly splices: Declared.SpliceDeclaration[] = [];
  readonly maintainers: string[] = [];
  readonly redistribution: Declared.RedistributionRule[] = [];

  constructor(
    private readonly name: string,
    private readonly texts: SpecTexts,
  ) {}

  add(written: WrittenDirective, file: number | undefined): void {
    const when = this.texts.conjunction(written.when);
    if (when === undefined) return;
    const place = { when, line: written.line, file };
    const canonical = (spec: string): string => this.texts.check(spec).text;
    switch (written.kind) {
      case "version": {
        const { version, url, sha256, git, commit, tag, branch, preferred, deprecated } = written;
        const { checksum, revision } = written;
        const source = { url, sha256, checksum, git, commit, tag, branch, revision };
        const declaration = { version, ...source, preferred, deprecated, line: place.line, file };
        const key = Version.parseRelease(version).sortKey;
        const spelling = this.versions.get(key)?.version ?? version;
        this.versions.set(key, { ...declaration, version: spelling });
        return;
      }
      case "variant":
        return this.#addVariant(written, place);
      case "depends_on":
      case "extends":
        return this.#addDependency(written, place);
      case "provides":
        return this.#addProvided(written.specs, place);
      case "conflicts": {
        const message = written.message ?? undefined;
        return void this.conflicts.push({ spec: canonical(written.spec), message, ...place });
      }
      case "requires": {
        const { specs, policy, message } = written;
        const rule = { specs: specs.map(canonical), policy, message: message ?? undefined };
        return void this.requires.push({ ...rule, ...place });
      }
      case "patch":
        return void this.patches.push({ ...patchFile(written), ...place });
      case "resource": {
        const { name, url, sha256, git } = written;
        return void this.resources.push({ name, url, sha256, git, ...place });
      }
      case "license":
        return void this.licenses.push({ spec: written.spec, ...place });
      case "redistribute": {
        const { source, binary } = written;
        return void this.redistribution.push({ source, binary, ...place });
      }
      case "can_splice": {
        const { name, text: target } = this.texts.check(written.target);
        if (name === undefined) throw new Error(`the splice target "${target}" names no package`);
        return void this.splices.push({ target, matchVariants: written.matchVariants, ...place });
      }
      case "maintainers":
        return void this.maintainers.push(...written.names);
    }
  }

  #addVariant(written: WrittenVariant, place: Declared.Directive): void {
    const { name, description, multi, sticky, values, disjointSets, hasValidator } = written;
    const conditionalValues = written.conditionalValues?.map(({ value, when }) => ({
      value,
      when: (when && this.texts.conjunction(when)) ?? null,
    }));
    const key = `${name} ${place.when}`;
    this.variants.delete(key);
    this.variants.set(key, {
      ...{ name, description, default: written.default, multi, sticky },
      ...{ values, disjointSets, conditionalValues, hasValidator, ...place },
    });
  }

  #addDependency(written: WrittenDependency, place: Declared.Directive): void {
    const { name, text: spec, hasIndirectEdges } = this.texts.check(written.spec);
    if (name === undefined) throw new Error(`the dependency "${spec}" names no package`);
    if (name === this.name) throw new Error(`${name} cannot depend on itself`);
    if (hasIndirectEdges) throw new Error(`write one directive for each package of "${spec}"`);
    const patches = written.patches?.flatMap((patch) => {
      const when = this.texts.conjunction(patch.when);
      return when === undefined
        ? []
        : [{ ...patchFile(patch), when, line: patch.line, file: place.file }];
    });

    const key = `${name} ${place.when}`;
    const group = this.dependencies.get(key) ?? { types: [], members: [] };
    this.dependencies.set(key, group);
    group.types = canonicalTypes([...group.types, ...written.types]);
    if (patches || !group.members.some((member) => member.spec === spec)) {
      group.members.push({ spec, patches, ...place });
    }

    if (written.kind !== "extends") return;
    this.extends.set(name, { spec, ...place });
    // Python's extensions are installed through a virtual environment.
    if (name === "python" && this.name !== "python-venv") {
      const environment = { kind: "depends_on", spec: "python-venv", patches: undefined } as const;
      this.#addDependency({ ...written, ...environment, types: ["build", "run"] }, place);
    }
  }

  #addProvided(written: readonly string[], place: Declared.Directive): void {
    const specs = written.map((text) => this.texts.check(text));
    const virtuals = [...new Set(specs.map(({ name }) => name ?? ""))].sort();
    if (virtuals.includes("")) throw new Error("provides() needs the name of a virtual package");
    if (virtuals.includes(this.name)) throw new Error(`${this.name} cannot provide itself`);
    for (const { text } of specs)
      this.provides.set(`${text}\n${place.when}`, { spec: text, ...place });
    if (specs.length > 1) this.providedTogether.push({ virtuals, ...place });
  }
}

/** Docstrings are indented and wrapped like the code around them. */
function unwrap(docstring: string): string {
  const paragraphs = docstring.trim().split(/\n\s*\n/);
  return paragraphs.map((paragraph) => paragraph.replace(/\s+/g, " ").trim()).join("\n\n");
}

/** What few recipes have is left out of the index for the others. */
const unlessEmpty = <Item>(list: readonly Item[]): readonly Item[] | undefined =>
  list.length > 0 ? list : undefined;

/** Throws, with file and line, for a directive that makes no sense. */
export function metadataOf(
  { name, path, repository }: RecipeFile,
  recipe: WrittenRecipe,
  texts: SpecTexts,
): Declared.RecipeMetadata {
  const files = [path];
  const all = new Directives(name, texts);
  for (const { file, directives } of recipe.bodies) {
    if (directives.length > 0 && !files.includes(file)) files.push(file);
    const index = files.indexOf(file) || undefined;
    for (const directive of directives) {
      try {
        all.add(directive, index);
      } catch (cause) {
        const source = { file, line: directive.line };
        throw new TspackError("BROKEN_RECIPE", messageOf(cause), { source, cause });
      }
    }
  }
  const { contentHash, hasCode, executables, libraries, phases, tests } = recipe;
  const { providedTogether, conflicts, requires, patches, licenses } = all;
  return {
    ...{ name, namespace: repository.namespace, files, contentHash, hasCode, phases, tests },
    canonical: condensed(recipe.canonical),
    description: recipe.description ? unwrap(recipe.description) : undefined,
    kind: recipe.kind ?? undefined,
    supplier: recipe.supplier ?? undefined,
    homepage: recipe.homepage ?? undefined,
    url: recipe.url ?? undefined,
    listUrl: recipe.listUrl ?? undefined,
    listDepth: recipe.listDepth || undefined,
    git: recipe.git ?? undefined,
    maintainers: [...new Set([...recipe.maintainers, ...all.maintainers])].sort(),
    tags: [...new Set([...recipe.tags, ...((executables ?? libraries) ? ["detectable"] : [])])],
    extendable: recipe.extendable || undefined,
    hasViewHook: recipe.hasViewHook || undefined,
    hasBinaryHook: recipe.hasBinaryHook || undefined,
    hasRuntimeRules: recipe.hasRuntimeRules || undefined,
    ...{ executables, libraries, licenses, conflicts, requires, providedTogether, patches },
    redistribution: unlessEmpty(all.redistribution),
    unresolvedLibraries: unlessEmpty(recipe.unresolvedLibraries),
    skipVersionAudit: unlessEmpty(recipe.skipVersionAudit),
    resources: unlessEmpty(all.resources),
    splices: unlessEmpty(all.splices),
    versions: [...all.versions.values()].map((declared) =>
      recipe.withdrawnVersions.includes(declared.version)
        ? { ...declared, isWithdrawn: true }
        : declared,
    ),
    variants: [...all.variants.values()],
    dependencies: [...all.dependencies.values()].flatMap(({ members, types }) =>
      members.map((member) => ({ ...member, types })),
    ),
    provides: [...all.provides.values()],
    extends: [...all.extends.values()],
  };
}
