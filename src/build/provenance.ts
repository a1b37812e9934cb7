/* What a prefix's .spack folder says about how it was made, under Spack's file names. */
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { filesIn } from "../elf/binary.ts";
import { RECIPE_FILE_NAMES } from "../repo/repository.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { specToJson } from "../spec/spec-json.ts";
import { copyWritable } from "../system/copy-writable.ts";
import { withoutCredentials } from "../system/public-url.ts";
import { copyRedacted } from "./redact-file.ts";
import type { Redact } from "./secret-variables.ts";
import type { Stage } from "./stage.ts";

export interface PhaseTime {
  readonly name: string;
  readonly seconds: number;
}

export interface Provenance {
  readonly stage: Stage;
  readonly recipeDirectory: string | undefined;
  readonly phases: readonly PhaseTime[];
  readonly redact: Redact;
}

export const ARCHIVED_LOG = join(".spack", "spack-build-out.txt.gz");

/** What recipes have put into .spack from the build's output, such as config.log. */
const LEFT_BY_THE_BUILD = ["archived-files", "spack-configure-args.txt"];

/** A recipe must still work, so its URLs lose only what is plainly a login or a token. */
function dropTokens(recipeFile: string): void {
  const text = readFileSync(recipeFile, "latin1");
  // A login with a field in it, as in https://{user}@host, is filled in by the recipe's code.
  const cleaned = text.replace(
    /\b(?:https?|ftp):\/\/(?![^/\s]*[{%][^/\s]*@)[^\s"'`]+/g,
    withoutCredentials,
  );
  if (cleaned !== text) writeFileSync(recipeFile, cleaned, "latin1");
}

/** Lays the recipe out as a repository of one package, which can be added to build it again. */
function copyRecipe(node: ConcreteSpec, recipeDirectory: string, repositories: string): void {
  const original = dirname(dirname(recipeDirectory));
  const importPath = /\/(spack_repo\/(?!.*\/spack_repo\/).+)$/.exec(original)?.[1];
  const copy = join(repositories, importPath ?? node.namespace);
  const target = join(copy, basename(dirname(recipeDirectory)), basename(recipeDirectory));
  copyWritable(realpathSync(recipeDirectory), target, (path) => basename(path) !== "__pycache__");
  for (const name of RECIPE_FILE_NAMES) {
    const file = join(target, name);
    if (lstatSync(file, { throwIfNoEntry: false })?.isFile()) dropTokens(file);
  }
  const description = join(original, "repo.yaml");
  if (existsSync(description)) copyWritable(realpathSync(description), join(copy, "repo.yaml"));
}

export async function writeProvenance(
  node: ConcreteSpec,
  prefix: string,
  { stage, recipeDirectory, phases, redact }: Provenance,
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
  for (const path of LEFT_BY_THE_BUILD.map((name) => join(directory, name)).filter(existsSync)) {
    const files = lstatSync(path).isDirectory() ? filesIn(path) : [path];
    for (const file of files) await copyRedacted(file, file, redact);
  }
  await copyRedacted(stage.logPath, join(prefix, ARCHIVED_LOG), redact);
}
