import { dictionary, integer, record, text, texts, type ValueOf } from "../schema.ts";

const resources = {
  partition: text,
  account: text,
  qos: text,
  constraint: text,
  time: text,
  memory: text,
  cpus: integer(1),
  /** Further arguments of sbatch. */
  options: texts,
};
const packageResources = record(resources);
export type SlurmResources = ValueOf<typeof packageResources>;

/** It stands in `config`, where Spack lets keys of other tools pass. */
export const slurm = record({
  ...resources,
  max_queued: integer(1),
  poll_seconds: integer(1),
  /** Keyed by spec. */
  packages: dictionary(packageResources),
});
