import { rmSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Config } from "../config/config.ts";
import { memoryScope } from "../config/scope.ts";
import { SECTION_NAMES } from "../config/sections.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { traverseNodes } from "../spec/traverse.ts";
import { writeFileAtomic } from "../system/atomic-file.ts";
import { hasErrorCode } from "../system/errors.ts";
import { pausePoint } from "../system/pause-point.ts";
import { lockMismatches, lockStatus } from "./lock-status.ts";
import {
  allRootsOf,
  EMPTY_LOCKFILE,
  lockfileText,
  readLockfile,
  rootNodesOf,
  type LockedRoot,
  type Lockfile,
} from "./lockfile.ts";
import { readGroups, type SpecGroup } from "./manifest.ts";
import { LOCKFILE_NAME, MANIFEST_NAME, type EnvironmentLocation } from "./location.ts";

/** A spack.yaml and its spack.lock. Each is read when it is first needed. */
export class Environment implements EnvironmentLocation {
  readonly name: string;
  readonly directory: string;
  readonly manifestPath: string;
  readonly lockfilePath: string;
  /** With the manifest as one of its scopes. */
  readonly config: Config;
  #groups: readonly SpecGroup[] | undefined;
  #completeGroups: readonly SpecGroup[] | undefined;
  #lockfile: Lockfile | undefined;
  #nodes: readonly ConcreteSpec[] | undefined;

  constructor({ name, directory }: EnvironmentLocation, config: Config) {
    this.name = name;
    this.directory = directory;
    this.manifestPath = join(directory, MANIFEST_NAME);
    this.lockfilePath = join(directory, LOCKFILE_NAME);
    this.config = config;
  }

  /** For looking and editing: a list that nothing defines gets a warning, and counts as empty. */
  get groups(): readonly SpecGroup[] {
    return (
      this.#completeGroups ?? (this.#groups ??= readGroups(this.config, this.manifestPath, true))
    );
  }

  /** For solving and installing, where no root may go missing. */
  get completeGroups(): readonly SpecGroup[] {
    return (this.#completeGroups ??= readGroups(this.config, this.manifestPath));
  }

  get lockfile(): Lockfile {
    return (this.#lockfile ??= readLockfile(this.lockfilePath) ?? EMPTY_LOCKFILE);
  }

  /** For the ways out of a damaged lockfile, a forced solve and a rollback: it then counts as empty. */
  get lockfileIfSound(): Lockfile {
    try {
      return this.lockfile;
    } catch (error) {
      if (hasErrorCode(error, "INVALID_LOCKFILE")) return EMPTY_LOCKFILE;
      throw error;
    }
  }

  /** The concrete roots, those of included lockfiles too. */
  get roots(): ConcreteSpec[] {
    return rootNodesOf(this.lockfile);
  }

  /** Every concrete node, build tools included. */
  get nodes(): readonly ConcreteSpec[] {
    return (this.#nodes ??= traverseNodes(this.roots));
  }

  /** The roots that count as asked for, which gc keeps. */
  get explicitHashes(): Set<string> {
    const implicit = this.groups.filter(({ explicit }) => !explicit).map(({ name }) => name);
    const roots = allRootsOf(this.lockfile).filter(({ group }) => !implicit.includes(group));
    return new Set(roots.map(({ node }) => node.hash));
  }

  /** Reads both files and every section of config, to give their errors and warnings now. */
  check(): void {
    for (const section of SECTION_NAMES) this.config.get(section);
    lockStatus(this.groups, this.lockfile);
  }

  /** Gives the errors of the manifest and of all other config now. It reads no lockfile. */
  checkConfig(): void {
    this.config.check();
    for (const group of this.groups.filter(({ override }) => override))
      this.configFor(group).check();
  }

  /** In words, each way in which the lockfile no longer matches the manifest. */
  lockMismatches(): string[] {
    return lockMismatches(this.completeGroups, this.lockfile, this.readIncluded());
  }

  /** What the lockfiles that the manifest includes hold now. */
  readIncluded(): Map<string, LockedRoot[]> {
    return new Map(
      this.config.includedLockfiles.map((file) => [
        dirname(file),
        allRootsOf(readLockfile(file) ?? EMPTY_LOCKFILE),
      ]),
    );
  }

  configFor({ name, override }: SpecGroup): Config {
    if (!override) return this.config;
    return this.config.withScope(memoryScope(`env:groups:${name}`, override, this.manifestPath));
  }

  /** Replaces spack.lock in one step. An environment with nothing concrete has none. */
  saveLockfile(lockfile: Lockfile): void {
    const text = allRootsOf(lockfile).length > 0 ? lockfileText(lockfile) : undefined;
    pausePoint("environment:before-lockfile");
    if (text) writeFileAtomic(this.lockfilePath, text);
    else rmSync(this.lockfilePath, { force: true });
    this.#lockfile = lockfile;
    this.#nodes = undefined;
  }

  /** Forgets what was read, after a file has or may have changed. */
  reload(): void {
    this.config.reload();
    this.#groups = this.#completeGroups = this.#lockfile = this.#nodes = undefined;
  }
}
