/* Gives a random world to the real solver. */
import type { Policy } from "../../src/concretize/inputs/policy.ts";
import type { Request, SolverInputs } from "../../src/concretize/inputs/solver-inputs.ts";
import { SharedWork } from "../../src/concretize/inputs/shared-work.ts";
import { SpecCache } from "../../src/concretize/inputs/spec-cache.ts";
import { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import { parseSpec } from "../../src/spec/parse.ts";
import { Version } from "../../src/spec/version.ts";
import { catalogOf, recipeOf } from "./catalog.ts";
import { textOf, VIRTUAL, type Existing, type Package, type World } from "./random-world.ts";

const host = { platform: "linux", os: "debian12", target: "x86_64" };

/** Each directive's line is its place in the world's list, which is how a test finds it again. */
function metadataOf(recipe: Package) {
  return recipeOf(recipe.name, {
    versions: Array.from({ length: recipe.newest }, (_, index) => ({
      version: String(index + 1),
      preferred: recipe.preferred === index + 1,
      deprecated: recipe.deprecated === index + 1,
    })),
    variants: recipe.defaults.map((value, index) => ({ name: `v${index}`, default: value })),
    dependencies: recipe.dependencies.map(({ name, constraint, when, isBuildOnly }, line) => ({
      spec: name + textOf(constraint),
      when: textOf(when),
      types: isBuildOnly ? ["build"] : ["build", "link"],
      line,
    })),
    conflicts: recipe.conflicts.map(({ spec, when }, line) => ({
      spec: textOf(spec),
      when: textOf(when),
      line,
    })),
    requires: recipe.requires.map(({ members, when, policy }, line) => ({
      specs: members.map(textOf),
      when: textOf(when),
      policy,
      line,
    })),
    provides: recipe.provides ? [{ spec: VIRTUAL, when: textOf(recipe.provides) }] : [],
  });
}

function specOf({
  id,
  name,
  version,
  variants,
  flags,
  children,
  isExternal,
}: Existing): ConcreteSpec {
  return ConcreteSpec.create({
    ...host,
    name,
    namespace: "test",
    version: Version.parse(String(version)),
    variants: new Map(variants.map((value, index) => [`v${index}`, value])),
    flags: { cflags: flags },
    external: isExternal ? { path: `/${id}`, extraAttributes: {} } : undefined,
    packageHash: id,
    edges: children.map((child) => ({
      spec: specOf(child),
      types: ["build", "link"],
      virtuals: [],
    })),
  });
}

export function settingOf({ packages, existing, reusesRoots }: World): SolverInputs {
  const policy: Policy = {
    forPackage(name) {
      const { prefer, isUnbuildable } = packages.find((one) => one.name === name)!;
      return {
        requirements: prefer ? [{ kind: "prefer", members: [parseSpec(textOf(prefer))] }] : [],
        preferredVersions: [],
        unbuildable: isUnbuildable ? { key: name } : undefined,
      };
    },
    requirementsOnVirtual: () => [],
    preferredProviders: () => packages.filter(({ provides }) => provides).map(({ name }) => name),
    maxCopies: () => 1,
    duplicatesAnything: false,
    preferredTargets: [],
    genericTargetsOnly: true,
    hostCompatibleOnly: true,
    compatibleSystems: [],
    allowsDeprecated: false,
    compilerMixing: true,
    splicesAutomatically: false,
  };
  const specs = existing.map(specOf);
  return {
    catalog: catalogOf(packages.map(metadataOf)),
    specs: new SpecCache(),
    shared: new SharedWork(),
    policy,
    host,
    externals: (name) =>
      specs.filter((spec) => spec.name === name && spec.external).map((spec) => ({ spec })),
    reusable: (name) => specs.filter((spec) => spec.name === name && !spec.external),
    reusesRoots,
    compilers: [],
    libcs: [],
  };
}

export function requestOf({ packages, request, below, second, passed }: World): Request {
  const first = `${packages[0].name}${textOf(request)} ${passed ? `cflags==${passed}` : ""} ${textOf({ sees: below })}`;
  return {
    roots: [first, ...(second ? [second.name + textOf(second.constraint)] : [])].map((text) =>
      parseSpec(text),
    ),
  };
}
