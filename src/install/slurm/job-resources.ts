import type { Config } from "../../config/config.ts";
import { parseSpecFrom } from "../../config/externals.ts";
import type { SlurmResources } from "../../config/schemas/slurm.ts";
import type { ConcreteSpec, Providers } from "../../spec/concrete-spec.ts";

const SBATCH_NAMES = {
  partition: "partition",
  account: "account",
  qos: "qos",
  constraint: "constraint",
  time: "time",
  memory: "mem",
  cpus: "cpus-per-task",
} as const;

/** For each setting, the first entry of `packages` that matches and has it wins. `options` add up. */
export function resourceChooser(
  config: Config,
  providers: Providers,
): (node: ConcreteSpec) => SlurmResources {
  const { packages = {}, ...general } = config.get("config").slurm ?? {};
  const rules = Object.entries(packages).map(([key, own]) => ({
    spec: parseSpecFrom(key, config.sourceOf(["config", "slurm", "packages", key])),
    own,
  }));
  return (node) =>
    rules
      .filter(({ spec }) => node.satisfies(spec, providers))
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
