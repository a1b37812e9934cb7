/* Turns what a build may touch into bubblewrap's arguments. */
import { existsSync, realpathSync } from "node:fs";
import { isInside } from "../../store/prefix-files.ts";

export interface Confinement {
  /** May hold "/". Paths that do not exist are left out. */
  readonly readable: readonly string[];
  readonly writable: readonly string[];
  /** The folder that the build sees as /tmp. */
  readonly temporaryDirectory: string;
  readonly workingDirectory: string;
  readonly allowNetwork: boolean;
}

interface Mount {
  readonly source: string;
  readonly target: string;
  readonly isWritable: boolean;
}

export const TEMPORARY = "/tmp";

/** Whether a mount at `folder` shows `path`. The private /tmp hides that part of the root. */
function shows(folder: string, path: string): boolean {
  return folder === "/" ? !isInside(path, TEMPORARY) : path === folder || isInside(path, folder);
}

/** Outer folders first, and none that an outer one makes needless. */
function mountsOf({ readable, writable }: Confinement): Mount[] {
  const named = (paths: readonly string[], isWritable: boolean): Mount[] =>
    paths
      .filter(existsSync)
      .map((target) => ({ source: realpathSync(target), target, isWritable }));
  const all = [...named(writable, true), ...named(readable, false)].filter(
    ({ source, isWritable }) => isWritable || source !== TEMPORARY,
  );
  const direct = all.map((mount) => ({ ...mount, target: mount.source }));
  // A path that leads through a link must work as it is spelled, too.
  const linked = all.filter(({ target }) => !direct.some(({ source }) => shows(source, target)));
  const mounts: Mount[] = [];
  for (const mount of [...direct, ...linked].sort((a, b) => a.target.length - b.target.length)) {
    const outer = mounts.findLast(({ target }) => shows(target, mount.target));
    if (!outer || (mount.isWritable && !outer.isWritable)) mounts.push(mount);
  }
  return mounts;
}

function mountArguments({ source, target, isWritable }: Mount): string[] {
  const writableKind = `${source}/`.startsWith("/dev/") ? "--dev-bind" : "--bind";
  return [isWritable ? writableKind : "--ro-bind", source, target];
}

export function bubblewrapArguments(confinement: Confinement): string[] {
  const mounts = mountsOf(confinement);
  const root = mounts.find(({ target }) => target === "/");
  return [
    ...["--die-with-parent", "--unshare-pid", "--unshare-ipc"],
    ...(confinement.allowNetwork ? [] : ["--unshare-net"]),
    // Root would otherwise keep the right to mount everything writable again.
    ...["--cap-drop", "ALL"],
    ...(root ? mountArguments(root) : []),
    ...["--proc", "/proc", "--dev", "/dev", "--bind", confinement.temporaryDirectory, TEMPORARY],
    ...mounts.filter((mount) => mount !== root).flatMap(mountArguments),
    ...(root ? [] : ["--remount-ro", "/"]),
    ...["--chdir", confinement.workingDirectory],
  ];
}
