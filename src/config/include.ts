import { statSync } from "node:fs";
import { basename, extname, join, relative, resolve } from "node:path";
import { formatLocation, TspackError, type SourceLocation } from "../system/errors.ts";
import { evaluateCondition } from "./condition/evaluate.ts";
import {
  expandPath,
  expandVariables,
  isUrl,
  shortHash,
  userCacheDirectory,
} from "./expand-path.ts";
import type { IncludeSetting } from "./schemas/sources.ts";
import type { Scope } from "./scope.ts";
import type { RemoteInclude, ConfigInputs } from "./config-inputs.ts";
import { toValue, type YamlNode } from "./yaml/tree.ts";

/** How long queries use a branch's checkout. A command that changes something always looks for new commits. */
const BRANCH_LIFETIME_IN_MILLISECONDS = 10 * 60 * 1000;

type Include = Exclude<IncludeSetting, string>;

interface Target {
  /** As the user wrote it. */
  readonly label: string;
  readonly path: string;
  readonly isRemote: boolean;
}

function includeError(message: string, hint: string, source: SourceLocation): TspackError {
  return new TspackError("INVALID_INCLUDE", message, { source, hint });
}

export class IncludeDue extends TspackError {
  constructor(
    readonly include: RemoteInclude,
    source: SourceLocation,
  ) {
    super("INCLUDE_NOT_FETCHED", "This include has not been fetched yet.", {
      source,
      hint: "Any command that runs with this config fetches it, such as `tspack -e NAME env status`.",
    });
  }
}

function requireFetched(
  remote: RemoteInclude,
  optional: boolean,
  source: SourceLocation,
  { includeFetches: fetches, warn, isStrict }: ConfigInputs,
): void {
  const status = statSync(remote.destination, { throwIfNoEntry: false });
  if (fetches?.outcomes.has(remote.destination)) {
    const failure = fetches.outcomes.get(remote.destination);
    if (!failure) return;
    if (!status && !optional) throw failure;
    const outcome = status ? "The earlier copy is used." : "It is optional, and left out.";
    return warn(`${formatLocation(source)}: ${failure.message} ${outcome}`);
  }
  const moves = "git" in remote && !remote.commit && !remote.tag;
  const isOld =
    status && moves && (isStrict || Date.now() - status.mtimeMs > BRANCH_LIFETIME_IN_MILLISECONDS);
  if (!status || (isOld && fetches?.isFetching)) throw new IncludeDue(remote, source);
}

function gitTargets(
  include: Extract<Include, { git: string }>,
  source: SourceLocation,
  inputs: ConfigInputs,
): Target[] {
  const { branch, tag, commit, optional = false } = include;
  const revision = commit ?? tag ?? branch;
  if (revision === undefined) {
    throw includeError(
      `The include of ${include.git} names no revision.`,
      "Add a branch, tag or commit.",
      source,
    );
  }
  const written = expandVariables(include.git, inputs);
  const git = written.startsWith(".") ? expandPath(written, inputs, source) : written;
  const destination = join(userCacheDirectory(inputs), "includes", shortHash(`${git} ${revision}`));
  const targets = include.paths.map((label) => {
    const path = resolve(destination, expandVariables(label, inputs));
    if (relative(destination, path).split("/")[0] === "..") {
      throw includeError(
        `"${label}" lies outside the repository.`,
        "Give a path from its top.",
        source,
      );
    }
    return { label, path, isRemote: true };
  });
  requireFetched({ git, branch, tag, commit, destination }, optional, source, inputs);
  return targets;
}

/** The address of a file itself, given that of the page on which GitHub or GitLab shows it. */
function rawUrl(url: string): string {
  return /^https:\/\/(github|gitlab)\./.test(url) ? url.replace("/blob/", "/raw/") : url;
}

function pathTarget(
  include: Extract<Include, { path: string }>,
  source: SourceLocation,
  inputs: ConfigInputs,
): Target {
  const variable = include.path_override_env_var;
  const label = (variable && inputs.variables[variable]) || include.path;
  const path = expandPath(label, inputs, source);
  if (!isUrl(path)) return { label, path, isRemote: false };
  const sha256 = include.sha256?.toLowerCase() ?? "";
  if (!/^[\da-f]{64}$/.test(sha256)) {
    const hint = "Write it as `- path: URL` with `sha256:` and the file's 64-digit checksum.";
    throw includeError(`The include of ${path} needs a sha256.`, hint, source);
  }
  const name =
    basename(path.replace(/[?#].*/s, "")) === "spack.lock" ? "spack.lock" : "included.yaml";
  const destination = join(userCacheDirectory(inputs), "includes", sha256, name);
  requireFetched(
    { url: rawUrl(path), sha256, destination },
    include.optional ?? false,
    source,
    inputs,
  );
  return { label, path: destination, isRemote: true };
}

/** The scopes that one item of `include` stands for, highest first. A string is a lockfile's path. */
export function includedBy(
  item: YamlNode,
  parent: Scope,
  source: SourceLocation,
  inputs: ConfigInputs,
): (Scope | string)[] {
  const setting = toValue(item) as IncludeSetting;
  const include: Include = typeof setting === "string" ? { path: setting } : setting;
  if (include.when !== undefined && !evaluateCondition(include.when, inputs, source)) return [];
  const targets =
    "git" in include ? gitTargets(include, source, inputs) : [pathTarget(include, source, inputs)];
  return targets.flatMap(({ label, path, isRemote }): (Scope | string)[] => {
    const status = statSync(path, { throwIfNoEntry: false });
    if (!status && !include.optional) {
      const hint = "Create it, correct the path, or mark the include `optional: true`.";
      throw includeError(
        `The include "${label}" does not exist${label === path ? "" : ` (${path})`}.`,
        hint,
        source,
      );
    }
    if (extname(path) === ".lock") return status ? [path] : [];
    const isFolder = status ? status.isDirectory() : !/\.ya?ml$/.test(path);
    const isNamed = include.name !== undefined && targets.length === 1;
    const name = isNamed
      ? include.name
      : `${include.name ?? parent.name}:${expandVariables(label, inputs)}`;
    const preferred = "prefer_modify" in include && include.prefer_modify;
    return [
      {
        kind: isFolder ? "directory" : "file",
        name,
        path,
        writable: !isRemote && !parent.isDownloaded,
        isDownloaded: isRemote || parent.isDownloaded,
        included: true,
        preferred,
      },
    ];
  });
}
