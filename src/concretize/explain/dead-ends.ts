/* Words for the facts that leave a package, or some of its versions, with no way to exist. */
import { HOST_TOOL_TAG } from "../../repo/host-tools.ts";
import { Spec } from "../../spec/spec.ts";
import { TspackError } from "../../system/errors.ts";
import { specsIn } from "../inputs/inventory.ts";
import { diagnose, hostToolAdvice } from "./diagnose.ts";
import { demandsIn, describeExternals } from "./externals.ts";
import type { Scene, Statement } from "./statement.ts";
import { listOf } from "./wording.ts";

const MISFIT = "it does not fit the other facts here";

export function unknownPackage(name: string, { inventory }: Scene): Statement[] {
  try {
    const suggestion =
      /^Did you mean.*/.exec(diagnose(inventory, new Spec({ name }))?.hint ?? "")?.[0] ?? "";
    return [
      {
        text: `There is no package "${name}". ${suggestion}`.trim(),
        advice: "correct the name, or add the repository that has it",
      },
    ];
  } catch (error) {
    if (!(error instanceof TspackError)) throw error;
    return [
      {
        text: error.message.split("\n")[0],
        source: error.source,
        advice: `repair the recipe of ${name}`,
      },
    ];
  }
}

export function unbuildable(name: string, scene: Scene): Statement[] {
  const { key, source } = scene.info(name).policy.unbuildable ?? { key: name };
  const externals = describeExternals(name, scene, MISFIT);
  const text = `${name} may not be built (packages:${key}:buildable is false)${externals.length === 0 ? " and has no external" : ""}`;
  const remedy =
    externals.length === 0
      ? `register the system's ${name} as an external in packages.yaml`
      : `add an external ${name} that fits`;
  return [{ text, source, advice: `${remedy}, or allow building it` }, ...externals];
}

export function deprecated(name: string, scene: Scene): Statement[] {
  const { specs } = scene.inventory.setting;
  const demands = scene.facts
    .flatMap((fact) => demandsIn(fact, specs))
    .flatMap(specsIn)
    .filter((spec) => spec.name === name);
  // Where the other facts narrow the versions down, only those are of interest.
  const narrowed = scene
    .info(name)
    .versions.entries.filter(({ version }) =>
      demands.every(({ versions }) => versions.contains(version)),
    );
  const isNarrowed =
    narrowed.length > 0 && narrowed.every(({ declaration }) => declaration?.deprecated);
  const all = isNarrowed ? narrowed : scene.info(name).versions.entries;
  const entries = all.filter(({ declaration }) => declaration?.deprecated).reverse();
  const [cited] = entries;
  const versions = listOf(
    entries.map(({ version }) => String(version)),
    "and",
    5,
  );
  const several = isNarrowed
    ? `All such versions of ${name} are deprecated: ${versions}`
    : `Versions ${versions} of ${name} are deprecated`;
  const text = entries.length === 1 ? `${name}@${versions} is deprecated` : several;
  return [
    {
      text,
      source: scene.at(name, cited.declaration),
      advice: "allow deprecated versions with --deprecated",
    },
  ];
}

export function noSource(name: string, scene: Scene): Statement[] {
  const externals = describeExternals(name, scene, MISFIT);
  const source = scene.at(name);
  if (!scene.recipe(name).tags.includes(HOST_TOOL_TAG)) {
    return [
      { text: `${name} can be built only in the versions that its recipe lists`, source },
      ...externals,
    ];
  }
  const text =
    externals.length === 0
      ? `${name} was not found on PATH`
      : `${name} has to come from the system`;
  return [{ text, advice: hostToolAdvice(name) }, ...externals];
}

/** One wording for all the languages of an explanation, which usually fail for one reason. */
export function compilerMustExist(scene: Scene): Statement[] {
  const { inventory, facts } = scene;
  const { catalog, specs } = inventory.setting;
  const languages = facts.flatMap(({ kind, name }) => (kind === "compilerMustExist" ? name : []));
  const providers = [...new Set(languages.flatMap((language) => catalog.providersOf(language)))];
  const present = [
    ...new Set(
      providers
        .flatMap((provider) => inventory.candidatesOf(provider))
        .map(({ name, version }) => `${name}@${version}`),
    ),
  ];
  const known =
    present.length === 0
      ? "none is"
      : `the only known ${present.length === 1 ? "one is" : "ones are"} ${listOf(present, "and", 6)}`;
  const wanted = facts
    .flatMap((fact) => demandsIn(fact, specs))
    .flatMap(specsIn)
    .find(({ name = "" }) => providers.includes(name));
  const advice = wanted
    ? `run \`tspack compiler find\` with that compiler on PATH, or build it first with \`tspack install ${wanted}\``
    : "install a compiler with the system's package manager, then run `tspack compiler find`";
  const rejected = providers.flatMap((provider) => describeExternals(provider, scene));
  const text = `A compiler for ${listOf(languages, "or")} must be installed before it is used, and ${known}`;
  return [{ text, advice }, ...rejected.slice(0, 3)];
}
