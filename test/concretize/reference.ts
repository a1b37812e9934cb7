/* The public recipes and Spack's answers, as recorded in ../shared/reference. */
import { readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { readSolverInputs } from "../../src/concretize/config/read-solver-inputs.ts";
import { Config } from "../../src/config/config.ts";
import type { RecipeMetadata } from "../../src/recipe/metadata.ts";
import type { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import { referencePath } from "../support/requirements.ts";
import { catalogOf } from "./catalog.ts";

export interface ReferenceSolve {
  group: string;
  spec: string;
  cpu_seconds: number;
  error?: string;
  costs?: Record<string, number>;
  result?: unknown;
}

function readLines(file: string) {
  const text = gunzipSync(readFileSync(referencePath(file))).toString();
  return text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}

export const referenceSolves = (file = "solves.jsonl.gz"): ReferenceSolve[] => readLines(file);

export function referenceRecipes(): RecipeMetadata[] {
  const isConditional = (value) => typeof value === "object";
  const plain = (value) => (isConditional(value) ? value.value : value);
  return readLines("recipes.jsonl.gz").map((recipe) => ({
    ...recipe,
    namespace: "builtin",
    files: [`${recipe.name}/package.py`],
    contentHash: recipe.name,
    hasCode: recipe.has_code,
    hasRuntimeRules: recipe.name === "gcc",
    providedTogether: recipe.provided_together,
    variants: recipe.variants.map((variant) => ({
      ...variant,
      values: variant.values?.map(plain) ?? null,
      conditionalValues: variant.values?.filter(isConditional),
      disjointSets: variant.disjoint_sets?.map((set) => set.map(plain)),
    })),
  }));
}

/** The reference's machine and profile, with an empty store. */
export function referenceInputs(home = join(tmpdir(), "tspack-reference"), values = {}) {
  const host = { platform: "linux", os: "debian12", target: "haswell" };
  const configInputs = {
    variables: { HOME: home, TSPACK_HOME: home, SPACK_DISABLE_LOCAL_CONFIG: "1" },
    workingDirectory: home,
    host: () => host,
    warn() {},
  };
  const config = new Config(configInputs, [
    { kind: "directory", name: "profile", path: referencePath("profile"), writable: false },
  ]).withValues(values);
  return readSolverInputs({
    config,
    catalog: catalogOf(referenceRecipes()),
    host,
    places: { local: () => [] },
    warn() {},
  });
}

function factsOf(node: ConcreteSpec): Record<string, string> {
  return {
    ...Object.fromEntries(
      [...node.variants].map(([name, value]) => [name, [value].flat().map(String).sort().join()]),
    ),
    ...Object.fromEntries(
      Object.entries(node.flags).flatMap(([name, flags]) =>
        flags.length > 0 ? [[name, flags.join(" ")]] : [],
      ),
    ),
    name: node.name,
    version: String(node.version),
    patches: node.patches.toSorted().join(),
    target: node.target,
    external: String(node.external?.path),
    edges: node.edges
      .map(({ spec, types, virtuals }) => `${spec.name}:${types}:${virtuals}`)
      .join(" "),
  };
}

/** Where two graphs first differ, from the root down. */
export function firstDifference(ours: ConcreteSpec, theirs: ConcreteSpec): string | undefined {
  const pairs = new Map([["", [ours, theirs]]]);
  for (const [a, b] of pairs.values()) {
    const [left, right] = [factsOf(a), factsOf(b)];
    const key = Object.keys({ ...left, ...right }).find((name) => left[name] !== right[name]);
    if (key) return `${a.name}: ${key} is ${left[key]}, Spack ${right[key]}`;
    a.edges.forEach(({ spec }, index) =>
      pairs.set(spec.hash + b.edges[index].spec.hash, [spec, b.edges[index].spec]),
    );
  }
  return undefined;
}
