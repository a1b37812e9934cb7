/* Who may read and write an installation: `packages:NAME:permissions`, whatever the umask. */
import { type Stats } from "node:fs";
import { dirname } from "node:path";
import type { Config } from "../config/config.ts";
import { isInside } from "../store/prefix-files.ts";
import { chmodSync, lchownSync, lstatSync, statSync, readdirSync } from "../system/any-name-fs.ts";
import { TspackError } from "../system/errors.ts";
import { captureProcess } from "../system/process.ts";

export interface Permissions {
  /** Of programs. Other files lack the bits for executing. */
  readonly mode: number;
  readonly folderMode: number;
  readonly group: string | undefined;
}

const SET_USER = 0o4000;
const SET_GROUP = 0o2000;
const SPECIAL = 0o7000;
const READ = { user: 0o500, group: 0o550, world: 0o555 };
const WRITE = { user: 0o200, group: 0o220, world: 0o222 };

/** Each key of the package's own settings takes the place of that under "all". */
export function configuredPermissions(config: Config, name: string): Permissions {
  const packages = config.get("packages");
  const settings = { ...packages.all?.permissions, ...packages[name]?.permissions };
  const { read = "world", write = "user", group } = settings;
  if ((WRITE[write] << 1) & ~READ[read]) {
    const message = `The permissions of ${name} let ${write} write, but only ${read} read.`;
    const sourceUnder = (key: string) => config.sourceOf(["packages", key, "permissions", "write"]);
    throw new TspackError("INVALID_PERMISSIONS", message, {
      source: sourceUnder(name) ?? sourceUnder("all"),
      hint: "Make `read` at least as wide as `write`.",
    });
  }
  const mode = READ[read] | WRITE[write];
  const passesGroupOn = read !== "user" && config.get("config").allow_sgid !== false;
  return { mode, folderMode: passesGroupOn ? mode | SET_GROUP : mode, group: group || undefined };
}

export const isPrivate = ({ mode }: Permissions): boolean => !(mode & 0o004);

/** A folder made just for `path` gets the root's access too, or the umask could bar the way. */
export function openParents(path: string, root: string): void {
  const wanted = statSync(root).mode & 0o777;
  for (let folder = dirname(path); isInside(folder, root); folder = dirname(folder)) {
    const { mode, uid } = statSync(folder);
    if (!(wanted & ~mode) || uid !== process.getuid?.()) continue;
    if (readdirSync(folder).length === 1) chmodSync(folder, (mode & 0o7777) | wanted);
  }
}

async function giveToGroup(path: string, group: string): Promise<void> {
  // Node cannot look a group up by its name, and a site's groups are seldom in /etc/group.
  const { status, stderr } = await captureProcess("chgrp", ["--", group, path], {
    variables: { PATH: `/usr/bin:/bin:${process.env.PATH ?? ""}` },
    allowFailure: true,
  });
  if (status === 0) return;
  const message = `Cannot give ${path} to the group "${group}": ${stderr.trim()}`;
  throw new TspackError("INVALID_PERMISSIONS", message, {
    hint: "In packages.yaml, name a group that you belong to. `id -Gn` lists them.",
  });
}

/** Sets the group and mode of the prefix alone, which then shields all that is written below it. */
export async function protectPrefix(
  prefix: string,
  root: string,
  { folderMode, group }: Permissions,
): Promise<void> {
  openParents(prefix, root);
  if (group !== undefined) await giveToGroup(prefix, group);
  chmodSync(prefix, folderMode);
}

/** Closes a download or report of a private package as its prefix would be. Says whether it is one. */
export async function protectCopy(path: string, permissions?: Permissions): Promise<boolean> {
  if (!permissions || !isPrivate(permissions)) return false;
  const { mode, group } = permissions;
  // Someone outside the group may fetch sources too, and then keeps them to themselves.
  const hasGroup = await (group ? giveToGroup(path, group) : Promise.resolve()).then(
    () => true,
    () => false,
  );
  chmodSync(path, mode & (hasGroup ? 0o660 : 0o600));
  return true;
}

function fileMode(path: string, status: Stats, { mode }: Permissions): number {
  const special = status.mode & SPECIAL;
  if ((special & SET_USER && mode & 0o022) || (special & SET_GROUP && mode & 0o002)) {
    const message = `${path} runs with its owner's or group's rights, so others must not write it.`;
    throw new TspackError("INVALID_PERMISSIONS", message, {
      hint: "Set this package's permissions:write to user.",
    });
  }
  return special | (status.mode & 0o111 ? mode : mode & 0o666);
}

/** Gives a function that sets the mode and group of what lies in a protected prefix, and returns its new status. */
export function permissionSetter(
  prefix: string,
  permissions: Permissions,
): (path: string, status: Stats) => Stats {
  const groupId = permissions.group === undefined ? undefined : statSync(prefix).gid;
  return (path, status) => {
    const changesGroup = groupId !== undefined && status.gid !== groupId;
    // This clears a file's set-id bits, so the mode is set after it.
    if (changesGroup) lchownSync(path, -1, groupId);
    if (status.isSymbolicLink()) return changesGroup ? lstatSync(path) : status;
    const mode = status.isDirectory()
      ? permissions.folderMode | (status.mode & SPECIAL & ~SET_GROUP)
      : fileMode(path, status, permissions);
    if (!changesGroup && mode === (status.mode & 0o7777)) return status;
    chmodSync(path, mode);
    return lstatSync(path);
  };
}
