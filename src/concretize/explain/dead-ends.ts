/* Words for the facts that leave a package, or some of its versions, with no way to exist. */
import { HOST_TOOL_TAG } from "../../repo/host-tools.ts";
import { Spec } from "../../spec/spec.ts";
import { formatLocation, TspackError } from "../../system/errors.ts";
import { diagnose, hostToolAdvice } from "./diagnose.ts";
import { describeBuilds, describeExternals } from "./externals.ts";
import { withPolicy } from "./remedies.ts";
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
  const change = withPolicy((policy) => ({
    forPackage(other, virtuals) {
      const own = policy.forPackage(other, virtuals);
      return own.unbuildable?.key === key ? { ...own, unbuildable: undefined } : own;
    },
  }));
  const building = { text: "", advice: `set packages:${key}:buildable to true`, change };
  return [
    { text, source, advice: remedy },
    ...externals,
    ...describeBuilds(name, scene, MISFIT),
    building,
  ];
}

export function deprecated(name: string, scene: Scene): Statement[] {
  const demands = scene.demandsOn(name);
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
      change: withPolicy(() => ({ allowsDeprecated: true })),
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
  const { catalog, externals } = inventory.inputs;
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
  const wanted = scene.demands.find(({ name = "" }) => providers.includes(name));
  const advice = wanted
    ? `run \`tspack compiler find\` with that compiler on PATH, or build it first with \`tspack install ${wanted}\``
    : `install a compiler for ${listOf(languages, "and")} with the system's package manager, then run \`tspack compiler find\``;
  const rejected = providers.flatMap((provider) => describeExternals(provider, scene));
  const text = `A compiler for ${listOf(languages, "or")} must be installed before it is used, and ${known}`;
  const [unusable] = providers
    .flatMap(externals)
    .filter(({ rejection }) => rejection !== undefined);
  const mending = unusable?.source && {
    text: "",
    advice: `mend the entry at ${formatLocation(unusable.source)}`,
  };
  // A compiler that other rules turn down is no reason to install one more of its kind.
  const isAtHand = !wanted && rejected.length === 0 && present.length > 0;
  return [
    ...(mending ? [mending] : []),
    { text, advice: isAtHand ? undefined : advice },
    ...rejected.slice(0, 3),
  ];
}
