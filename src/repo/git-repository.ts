import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { temporarySibling } from "../system/atomic-file.ts";
import { TspackError } from "../system/errors.ts";
import {
  checkoutGit,
  headCommit,
  runGit,
  type GitOptions,
  type GitRevision,
} from "../system/git.ts";
import { withoutCredentials } from "../system/public-url.ts";

export interface UpdateOptions extends GitOptions {
  /** The remote of an existing clone to fetch from. By default the branch's own, or `origin`. */
  readonly remote?: string;
}

async function defaultBranch(
  url: string,
  directory: string,
  options: GitOptions,
): Promise<string | undefined> {
  const { stdout } = await runGit(directory, ["ls-remote", "--symref", "--", url, "HEAD"], options);
  return /^ref: refs\/heads\/(\S+)\s+HEAD$/m.exec(stdout)?.[1];
}

/** Clones beside the destination, so that an interrupted clone is never taken for a whole one. */
async function clone(revision: GitRevision, directory: string, options: GitOptions): Promise<void> {
  if (existsSync(directory) && readdirSync(directory).length > 0) {
    throw new TspackError("BAD_REPOSITORY", `Cannot clone into ${directory}, which is not empty.`, {
      hint: "Choose another destination.",
    });
  }
  const temporary = temporarySibling(directory);
  mkdirSync(temporary);
  try {
    const pinned = revision.commit ?? revision.tag;
    const branch = pinned
      ? undefined
      : (revision.branch ?? (await defaultBranch(revision.url, temporary, options)));
    await checkoutGit({ ...revision, branch }, temporary, options);
    if (branch) {
      await runGit(temporary, ["branch", `--set-upstream-to=origin/${branch}`], {
        ...options,
        allowFailure: true,
      });
    }
    renameSync(temporary, directory);
  } finally {
    rmSync(temporary, { recursive: true, force: true });
  }
}

/** People work in these clones, so a branch only moves forward and git refuses to lose an edit. */
async function advance(
  revision: GitRevision,
  directory: string,
  options: UpdateOptions,
): Promise<void> {
  const git = (...args: string[]): Promise<unknown> => runGit(directory, args, options);
  const ask = async (...args: string[]): Promise<string | undefined> =>
    (await runGit(directory, args, { ...options, allowFailure: true })).stdout.trim() || undefined;
  const { url, commit, tag } = revision;
  const word = [commit, tag, revision.branch, options.remote].find((text) => text?.startsWith("-"));
  if (word) throw new TspackError("INVALID_GIT_REVISION", `"${word}" is not a git name.`);

  if (commit ?? tag) {
    const remote = options.remote ?? "origin";
    const wanted = `${commit ?? `refs/tags/${tag}`}^{commit}`;
    const isPresent = async (): Promise<boolean> =>
      !!(await ask("rev-parse", "--quiet", "--verify", wanted));
    if (!commit) await git("fetch", "--quiet", remote, `+refs/tags/${tag}:refs/tags/${tag}`);
    else if (!(await isPresent())) {
      const shallow = existsSync(join(directory, ".git", "shallow")) ? ["--unshallow"] : [];
      await git("fetch", "--quiet", "--tags", ...shallow, remote);
      if (!(await isPresent())) await git("fetch", "--quiet", remote, commit);
    }
    return void (await git("checkout", "--quiet", "--detach", wanted, "--"));
  }

  const branch =
    revision.branch ??
    (await ask("symbolic-ref", "--quiet", "--short", "HEAD")) ??
    (await defaultBranch(url, directory, options));
  if (!branch)
    throw new TspackError(
      "GIT_REVISION_NOT_FOUND",
      `${withoutCredentials(url)} has no default branch.`,
      {
        hint: "Name one with --branch.",
      },
    );
  const remote = options.remote ?? (await ask("config", `branch.${branch}.remote`)) ?? "origin";
  const upstream = `refs/remotes/${remote}/${branch}`;
  await git("fetch", "--quiet", remote, `+refs/heads/${branch}:${upstream}`);
  const exists = await ask("rev-parse", "--quiet", "--verify", `refs/heads/${branch}`);
  await git("checkout", "--quiet", ...(exists ? [branch] : ["-b", branch, upstream]), "--");
  await git("merge", "--quiet", "--ff-only", upstream);
}

export type UpdateOutcome = "cloned" | "updated" | "unchanged";

/** Clones a repository of recipes. One that is there already is brought to `revision` if asked. */
export async function fetchRepository(
  revision: GitRevision,
  directory: string,
  { update, ...options }: UpdateOptions & { readonly update: boolean },
): Promise<UpdateOutcome> {
  const isCloned = (): boolean => existsSync(join(directory, ".git"));
  if (!isCloned()) {
    mkdirSync(dirname(directory), { recursive: true });
    // Of two processes that clone at once, the second finds the first one's clone in its way.
    return clone(revision, directory, options).then(
      () => "cloned",
      (error: unknown) => (isCloned() ? "unchanged" : Promise.reject(error)),
    );
  }
  if (!update) return "unchanged";
  const before = await headCommit(directory, options);
  await advance(revision, directory, options);
  return (await headCommit(directory, options)) === before ? "unchanged" : "updated";
}
