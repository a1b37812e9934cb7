import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { TspackError } from "./errors.ts";
import type { CapturedProcess, ProcessOptions } from "./process.ts";

export type GitOptions = Pick<ProcessOptions, "variables" | "signal"> & {
  /** Do not check TLS certificates. */
  readonly insecure?: boolean;
};

export interface GitRevision {
  readonly url: string;
  /** The first of these that is given decides. With none, the default branch is taken. */
  readonly commit?: string;
  readonly tag?: string;
  readonly branch?: string;
  readonly submodules?: boolean | readonly string[];
  readonly fullHistory?: boolean;
}

/** Set when tspack runs inside a git hook, where they would turn git to the caller's repository. */
const REPOSITORY_VARIABLES = ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_OBJECT_DIRECTORY"];

export const gitVariables = (
  variables: GitOptions["variables"] = process.env,
): NonNullable<GitOptions["variables"]> => ({
  ...variables,
  ...Object.fromEntries(REPOSITORY_VARIABLES.map((name) => [name, undefined])),
});

/** Runs git in `directory`. It never waits for a password. */
export async function runGit(
  directory: string,
  args: readonly string[],
  options: GitOptions & { allowFailure?: boolean } = {},
): Promise<CapturedProcess> {
  const variables = {
    ...gitVariables(options.variables),
    ...(options.insecure && { GIT_SSL_NO_VERIFY: "1" }),
    GIT_TERMINAL_PROMPT: "0",
  };
  const { captureProcess } = await import("./process.ts");
  return captureProcess("git", args, { ...options, cwd: directory, variables });
}

/** All digits of a SHA-1 or SHA-256. */
export const isFullCommit = (text: string): boolean => /^[0-9a-f]{40}(?:[0-9a-f]{24})?$/.test(text);

/** The object behind each of the remote's refs that `patterns` match. */
async function remoteRefs(
  url: string,
  patterns: readonly string[],
  options: GitOptions,
): Promise<Map<string, string>> {
  const { stdout } = await runGit("/", ["ls-remote", url, ...patterns], options);
  const lines = [...stdout.matchAll(/^(\w+)\t(.*)$/gm)];
  return new Map(lines.map(([, object, name]) => [name, object]));
}

/** The commit at which a branch or tag stands. Either kind of name serves, the given kind first. */
export async function remoteCommit(
  revision: GitRevision,
  options: GitOptions = {},
): Promise<string | undefined> {
  refuseOptionLikeWords(revision);
  const { url, tag, branch } = revision;
  const name = tag ?? branch;
  const [tags, heads] = [[`refs/tags/${name}^{}`, `refs/tags/${name}`], [`refs/heads/${name}`]];
  const wanted = !name ? ["HEAD"] : tag ? [...tags, ...heads] : [...heads, ...tags];
  const refs = await remoteRefs(url, wanted, options);
  return wanted.map((ref) => refs.get(ref)).find(Boolean);
}

/**
 * A repository can fetch only from one with its own hash function, so the user's default must not
 * count. Refs are kept in plain files, where they can be read from an archive without git.
 */
async function initialiseFor(
  revision: GitRevision,
  directory: string,
  options: GitOptions,
): Promise<void> {
  const { commit = "" } = revision;
  const sample = isFullCommit(commit) ? commit : await remoteCommit(revision, options);
  const variables = {
    ...(options.variables ?? process.env),
    GIT_DEFAULT_HASH: sample?.length === 64 ? "sha256" : "sha1",
    GIT_DEFAULT_REF_FORMAT: "files",
  };
  await runGit(directory, ["init", "--quiet"], { ...options, variables });
}

export async function headCommit(directory: string, options?: GitOptions): Promise<string> {
  return (await runGit(directory, ["rev-parse", "HEAD"], options)).stdout.trim();
}

function refuseOptionLikeWords({ url, commit, tag, branch }: GitRevision): void {
  const word = [url, commit, tag, branch].find((text) => text?.startsWith("-"));
  if (word !== undefined) {
    throw new TspackError("INVALID_GIT_REVISION", `"${word}" is not a git address or revision.`);
  }
}

const branchRefOf = (name: string): string => `+refs/heads/${name}:refs/remotes/origin/${name}`;

async function updateSubmodules(
  directory: string,
  { url, submodules }: GitRevision,
  options: GitOptions,
): Promise<void> {
  if (!submodules || (submodules !== true && submodules.length === 0)) return;
  // git takes submodules from local paths only if told to; a local repository may name them.
  const local = /^(file:|\/)/.test(url) ? ["-c", "protocol.file.allow=always"] : [];
  const paths = submodules === true ? [] : submodules;
  const update = ["submodule", "--quiet", "update", "--init", "--recursive", "--", ...paths];
  await runGit(directory, [...local, ...update], options);
}

/**
 * Makes `directory` a checkout of a revision, with no more history than asked for. It may be new,
 * or an earlier checkout to bring up to date. Returns the commit.
 */
export async function checkoutGit(
  revision: GitRevision,
  directory: string,
  options: GitOptions = {},
): Promise<string> {
  refuseOptionLikeWords(revision);
  const { url, commit, tag, branch, fullHistory } = revision;
  const git = (...args: string[]): Promise<unknown> => runGit(directory, args, options);
  const succeeds = async (...args: string[]): Promise<boolean> =>
    (await runGit(directory, args, { ...options, allowFailure: true })).status === 0;
  mkdirSync(directory, { recursive: true });
  if (!existsSync(join(directory, ".git"))) await initialiseFor(revision, directory, options);
  await git("config", "remote.origin.url", url);
  await git("config", "remote.origin.fetch", "+refs/heads/*:refs/remotes/origin/*");

  const tagRef = tag && `+refs/tags/${tag}:refs/tags/${tag}`;
  const branchRef = branch && branchRefOf(branch);
  const wanted = commit ?? tagRef ?? branchRef ?? "HEAD";
  const fetches = (ref: string): Promise<boolean> =>
    succeeds("fetch", "-q", "--depth=1", "origin", ref);
  // Not every server gives out single commits or shallow history.
  const shallow =
    !fullHistory &&
    ((await fetches(wanted)) || (!commit && !!tag && (await fetches(branchRefOf(tag)))));
  // Builds ask `git describe` for their version, so a pinned tag comes along with its commit.
  if (shallow && commit && tagRef) await fetches(tagRef);
  if (!shallow) {
    await git("fetch", "--quiet", "--force", "--tags", "origin");
    if (wanted === "HEAD") await git("fetch", "--quiet", "origin", "HEAD");
  }

  const candidates = commit
    ? [commit]
    : (tag ?? branch)
      ? [`refs/tags/${tag ?? branch}`, `refs/remotes/origin/${tag ?? branch}`]
      : ["FETCH_HEAD"];
  // As with `git clone --branch`, either kind of name serves; the declared kind is tried first.
  if (!commit && !tag) candidates.reverse();
  for (const candidate of candidates) {
    if (!(await succeeds("rev-parse", "--quiet", "--verify", `${candidate}^{commit}`))) continue;
    const name = candidate.startsWith("refs/remotes/") ? (tag ?? branch) : commit && !tag && branch;
    const place = name ? ["-B", name] : ["--detach"];
    await git("checkout", "--quiet", ...place, candidate, "--");
    await updateSubmodules(directory, revision, options);
    return headCommit(directory, options);
  }
  const kind = commit ? "commit" : tag ? "tag" : "branch";
  throw new TspackError(
    "GIT_REVISION_NOT_FOUND",
    `${url} has no ${kind} ${commit ?? tag ?? branch}.`,
  );
}
