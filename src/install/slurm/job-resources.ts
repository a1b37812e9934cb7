import type { Config } from "../../config/config.ts";
import type { SlurmResources } from "../../config/schemas/slurm.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { parseSpec } from "../../spec/parse.ts";
import type { Spec } from "../../spec/spec.ts";
import { TspackError } from "../../system/errors.ts";

const SBATCH_NAMES = {
  partition: "partition",
  account: "account",
  qos: "qos",
  constraint: "constraint",
  time: "time",
  memory: "mem",
  cpus: "cpus-per-task",
} as const;

function keyAsSpec(config: Config, key: string): Spec {
  try {
    return parseSpec(key);
  } catch (error) {
    if (!(error instanceof TspackError)) throw error;
    const source = config.sourceOf(["config", "slurm", "packages", key]);
    throw new TspackError(error.code, error.message, { hint: error.hint, source });
  }
}

/** For each setting, the first entry of `packages` that matches and has it wins. `options` add up. */
export function resourceChooser(config: Config): (node: ConcreteSpec) => SlurmResources {
  const { packages = {}, ...general } = config.get("config").slurm ?? {};
  const rules = Object.entries(packages).map(([key, own]) => ({ spec: keyAsSpec(config, key), own }));
  return (node) =>
    rules
      .filter(({ spec }) => node.satisfies(spec))
      .reduceRight<SlurmResources>(
        (lower, { own }) => ({
          ...lower,
          ...own,
          options: [...(lower.options ?? []), ...(own.options ?? [])],
        }),
        general,
      );
}

export function sbatchOptions(resources: SlurmResources): string[] {
  const named = Object.entries(SBATCH_NAMES).flatMap(([key, name]) => {
    const value = resources[key as keyof typeof SBATCH_NAMES];
    return value === undefined ? [] : `--${name}=${value}`;
  });
  return [...named, ...(resources.options ?? [])];
}
