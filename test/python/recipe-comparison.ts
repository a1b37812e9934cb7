/* Brings our metadata and Spack's to one form, in which only real differences remain. */
import { parseSpec } from "../../src/spec/parse.ts";

/** Spack drops the leading zeros of a version when it merges conditions. */
const canonical = (text) => text && `${parseSpec(text)}`.replace(/(?<=[@:,._-])0+(?=\d)/g, "");
const sorted = (items) => items.map((item) => JSON.stringify(item)).sort();
const patchesOf = (patches = []) => sorted(patches.map((p) => [canonical(p.when), p.sha256]));

/** Spack folds the dependencies on one package under one condition into one. */
function foldedDependencies(dependencies) {
  const groups = new Map();
  for (const { spec: text, when, types, patches = [] } of dependencies) {
    const spec = parseSpec(text);
    const key = `${spec.name} when ${canonical(when)}`;
    const earlier = groups.get(key) ?? { spec, patches: [] };
    const all = [...earlier.patches, ...patches];
    groups.set(key, { spec: earlier.spec.constrain(spec), types, patches: all });
  }
  return [...groups].map(([key, { spec, types, patches }]) =>
    JSON.stringify([key, `${spec}`, [...types].sort(), patchesOf(patches)]),
  );
}

function variantOf(variant) {
  const { name, when, multi, sticky, values } = variant;
  const sets = (variant.disjointSets ?? variant.disjoint_sets)?.map((set) =>
    set.map((value) => value.value ?? value).sort(),
  );
  const plain = values?.map((value) => value.value ?? value);
  const conditions = (variant.conditionalValues ?? values ?? [])
    .filter((value) => typeof value === "object")
    .map(({ value, when }) => [value, canonical(when)]);
  const facts = [variant.default, multi, sticky, plain, sets, conditions];
  return JSON.stringify([name, canonical(when), ...facts]);
}

export function comparable(recipe) {
  const conditional = (items) => sorted(items.map((i) => [canonical(i.spec), canonical(i.when)]));
  return {
    tags: [...new Set(recipe.tags)].sort(),
    hasCode: [recipe.hasCode ?? recipe.has_code],
    versions: recipe.versions.map(({ version, sha256, commit, tag, branch, ...flags }) =>
      JSON.stringify([version, sha256, commit, tag, branch, !!flags.preferred, !!flags.deprecated]),
    ),
    // Precedence matters only between the definitions of one name.
    variants: recipe.variants.toSorted((a, b) => a.name.localeCompare(b.name)).map(variantOf),
    dependencies: foldedDependencies(recipe.dependencies).sort(),
    conflicts: conditional(recipe.conflicts),
    requires: sorted(
      recipe.requires.map((r) => [r.specs.map(canonical), canonical(r.when), r.policy]),
    ),
    provides: conditional(recipe.provides),
    providedTogether: sorted(
      (recipe.providedTogether ?? recipe.provided_together).map((p) => [
        p.virtuals,
        canonical(p.when),
      ]),
    ),
    extends: conditional(recipe.extends),
    patches: patchesOf(recipe.patches),
  };
}

/** One line for each kind of directive in which the two differ. */
export function differences(ours, theirs) {
  const [left, right] = [ours, theirs].map(comparable);
  return Object.keys(left).flatMap((key) => {
    if (left[key].join("\n") === right[key].join("\n")) return [];
    const only = (a, b) => a[key].filter((item) => !b[key].includes(item)).slice(0, 2);
    return [`${ours.name} ${key}: ours ${only(left, right)}; Spack's ${only(right, left)}`];
  });
}
