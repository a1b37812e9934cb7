/* What a prefix's .spack folder says about how it was made, under Spack's file names. */
import { createReadStream, createWriteStream, existsSync, mkdirSync, realpathSync } from "node:fs";
import { writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { specToJson } from "../spec/spec-json.ts";
import { copyWritable } from "./copy-writable.ts";
import type { Stage } from "./stage.ts";

export interface PhaseTime {
  readonly name: string;
  readonly seconds: number;
}

export interface Provenance {
  readonly stage: Stage;
  readonly recipeDirectory: string | undefined;
  readonly phases: readonly PhaseTime[];
}

export const ARCHIVED_LOG = join(".spack", "spack-build-out.txt.gz");

/** Lays the recipe out as a repository of one package, which can be added to build it again. */
function copyRecipe(node: ConcreteSpec, recipeDirectory: string, repositories: string): void {
  const original = dirname(dirname(recipeDirectory));
  const importPath = /\/(spack_repo\/(?!.*\/spack_repo\/).+)$/.exec(original)?.[1];
  const copy = join(repositories, importPath ?? node.namespace);
  const target = join(copy, basename(dirname(recipeDirectory)), basename(recipeDirectory));
  copyWritable(realpathSync(recipeDirectory), target, (path) => basename(path) !== "__pycache__");
  const description = join(original, "repo.yaml");
  if (existsSync(description)) copyWritable(realpathSync(description), join(copy, "repo.yaml"));
}

export async function writeProvenance(
  node: ConcreteSpec,
  prefix: string,
  { stage, recipeDirectory, phases }: Provenance,
): Promise<void> {
  const directory = join(prefix, ".spack");
  mkdirSync(directory, { recursive: true });
  writeFileSync(join(directory, "spec.json"), JSON.stringify(specToJson(node)));
  const times = {
    phases: phases.map(({ name, seconds }) => ({ name, path: name, seconds, count: 1 })),
    total: phases.reduce((sum, { seconds }) => sum + seconds, 0),
  };
  writeFileSync(join(directory, "install_times.json"), JSON.stringify(times));
  if (existsSync(stage.environmentPath)) {
    copyWritable(stage.environmentPath, join(directory, basename(stage.environmentPath)));
  }
  if (recipeDirectory) copyRecipe(node, recipeDirectory, join(directory, "repos"));
  const archivedLog = createWriteStream(join(prefix, ARCHIVED_LOG));
  await pipeline(createReadStream(stage.logPath), createGzip(), archivedLog);
}
