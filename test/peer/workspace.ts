/* One folder that holds the config, store and stages of both tools. */
import { appendFileSync, cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Context } from "../../src/context/context.ts";
import { openContext } from "../../src/context/open-context.ts";
import { readRepository } from "../../src/repo/read-repository.ts";
import type { Repository } from "../../src/repo/repository.ts";
import { publicRepository } from "../python/support.ts";
import { referencePath } from "../support/requirements.ts";
import { writeFiles } from "../support/scratch.ts";

export const variablesIn = (folder: string): Record<string, string> => ({
  PATH: "/usr/bin:/bin",
  HOME: folder,
  USER: "builder",
  // Some recipes list the members of a set.
  PYTHONHASHSEED: "0",
  TSPACK_HOME: join(folder, "tspack"),
  SPACK_USER_CACHE_PATH: join(folder, "cache"),
});

/** SITE_REPOSITORY names a site's own repository, whose recipes are then the ones to solve. */
export const repositoryToSolve = (): Repository =>
  process.env.SITE_REPOSITORY ? readRepository(process.env.SITE_REPOSITORY) : publicRepository();

/** Writes the user scope: the reference profile, the public recipes, and places inside `folder`. */
export function prepareWorkspace(folder: string): void {
  cpSync(referencePath("profile"), join(folder, ".spack"), { recursive: true });
  const repos = { site: process.env.SITE_REPOSITORY, builtin: publicRepository().root };
  const config = {
    install_tree: { root: join(folder, "store") },
    "build_stage:": [join(folder, "stage", "$user")],
    license_dir: join(folder, "licenses"),
    build_jobs: 2,
    deprecated: true,
  };
  writeFiles(join(folder, ".spack"), {
    "repos.yaml": `repos:: ${JSON.stringify(repos)}`,
    "bootstrap.yaml": "bootstrap: {enable: false}",
    "config.yaml": JSON.stringify({ config }).replace('"build_stage:":', "build_stage:: "),
  });
}

export function openWorkspace(
  folder: string,
  settings: Partial<Context["settings"]> = {},
  variables: Record<string, string> = {},
): Promise<Context> {
  const ignore = (): void => undefined;
  return openContext({
    settings: { environment: false, scopes: [], assignments: [], ...settings },
    variables: { ...variablesIn(folder), ...variables },
    workingDirectory: folder,
    reporter: { status: ignore, note: ignore, warn: ignore, emit: ignore },
    includeFetches: { isFetching: false, outcomes: new Map() },
    interruptible: (work) => work(new AbortController().signal),
    computing: (work) => work(),
    closeAtEnd() {},
  });
}

/** A map that is kept in a file, so that a sweep of hours can be stopped and taken up again. */
export function openJournal<Value>(path: string) {
  appendFileSync(path, "");
  const lines = readFileSync(path, "utf8").split("\n").filter(Boolean);
  const entries = new Map(lines.map((line) => JSON.parse(line) as [string, Value]));
  return {
    has: (key: string) => entries.has(key),
    get: (key: string) => entries.get(key),
    values: () => [...entries.values()],
    set(key: string, value: Value): void {
      entries.set(key, value);
      appendFileSync(path, `${JSON.stringify([key, value])}\n`);
    },
  };
}
