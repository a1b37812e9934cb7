/* The `env` commands that make, list, move and delete whole environments. */
import {
  lstatSync,
  mkdirSync,
  readlinkSync,
  renameSync,
  rmSync,
  symlinkSync,
  unlinkSync,
} from "node:fs";
import { basename, dirname, resolve } from "node:path";
import {
  findManaged,
  holdsEnvironment,
  isSameFolder,
  managedPlace,
  managedPlaces,
  noSuchEnvironment,
  type EnvironmentPlace,
} from "../../environment/place.ts";
import { defaultViewRoot } from "../../environment/views.ts";
import { quote } from "../../shell/quote.ts";
import { isInside } from "../../store/prefix-files.ts";
import { temporarySibling } from "../../system/atomic-file.ts";
import { messageOf, TspackError, usageError } from "../../system/errors.ts";
import {
  activePlaceOf,
  contextIn,
  environmentNamed,
  managedRootOf,
} from "../active-environment.ts";
import { formatColumns } from "../columns.ts";
import { defineCommand, type Command } from "../command.ts";
import { jsonOption } from "../json-option.ts";
import type { Context } from "../context.ts";
import { requireAtMostOne } from "../exclusive-options.ts";
import { configWith } from "../parts/config.ts";
import { requireDispensable } from "../valuables.ts";
import { yesOption } from "../yes-option.ts";

const exists = (path: string): boolean => lstatSync(path, { throwIfNoEntry: false }) !== undefined;
const isTracked = ({ directory }: EnvironmentPlace): boolean =>
  lstatSync(directory, { throwIfNoEntry: false })?.isSymbolicLink() ?? false;

/** The shell's environment may be gone, which must not keep others from being managed. */
function isActive(context: Context, { directory }: EnvironmentPlace): boolean {
  const { options, variables } = context;
  const isChosen =
    options.env !== undefined || options["env-dir"] !== undefined || options["no-env"];
  const active = isChosen ? activePlaceOf(context)?.directory : variables.SPACK_ENV;
  return Boolean(active && isSameFolder(active, directory));
}

function requireInactive(context: Context, place: EnvironmentPlace, action: string): void {
  if (!isActive(context, place)) return;
  throw new TspackError(
    "ENVIRONMENT_IN_USE",
    `Environment '${place.name}' can't be ${action} while it is active.`,
    {
      hint: "Run `tspack env deactivate` first.",
    },
  );
}

/** Also one that tracks a folder which is gone. */
function requireManaged(context: Context, name: string): EnvironmentPlace {
  const root = managedRootOf(context);
  const place = managedPlace(root, name);
  if (findManaged(root, name) || isTracked(place)) return place;
  throw noSuchEnvironment(root, name);
}

/** The first managed environment, other than `places`, that includes the lockfile of one of them. */
function findInclusion(
  context: Context,
  places: readonly EnvironmentPlace[],
): { used: EnvironmentPlace; other: EnvironmentPlace } | undefined {
  const includedBy = (other: EnvironmentPlace): readonly string[] => {
    try {
      return configWith(context, other).includedLockfiles;
    } catch (error) {
      if (error instanceof TspackError) return [];
      throw error;
    }
  };
  for (const other of managedPlaces(managedRootOf(context))) {
    if (places.some(({ name }) => name === other.name)) continue;
    const folders = includedBy(other).map((file) => dirname(file));
    const used = places.find(({ directory }) =>
      folders.some((one) => isSameFolder(one, directory)),
    );
    if (used) return { used, other };
  }
  return undefined;
}

function requireNotIncluded(context: Context, places: readonly EnvironmentPlace[]): void {
  const found = findInclusion(context, places);
  if (!found) return;
  const message = `Environment '${found.used.name}' is used by environment '${found.other.name}'.`;
  throw new TspackError("ENVIRONMENT_IN_USE", message, {
    hint: "Take it out of that one's includes, or add --force.",
  });
}

export const create = defineCommand({
  summary: "Make an environment",
  arguments: "ENV [FILE]",
  description:
    "ENV is a name, or a folder if it has a slash. FILE is a spack.yaml, a spack.lock or an environment to start from.",
  options: {
    dir: { type: "boolean", short: "d", help: "ENV is a folder, not a name" },
    "with-view": { type: "string", value: "PATH", help: "Keep its view here" },
    "without-view": { type: "boolean", help: "Give it no view" },
    "keep-relative": { type: "boolean", help: "Leave the relative paths of FILE as they are" },
    "include-concrete": { type: "list", value: "ENV", help: "Include this environment's lockfile" },
  },
  examples: ["tspack env create myproject", "tspack env create -d . ../spack.lock"],
  async run({ options, positionals: [name, origin] }, context) {
    const { terminal, workingDirectory } = context;
    requireAtMostOne(options, ["with-view", "without-view"]);
    const { createAt } = await import("./create.ts");
    const view = options["with-view"] && resolve(workingDirectory, options["with-view"]);
    const place = await createAt(context, name, {
      origin,
      isFolder: options.dir,
      view: options["without-view"] ? false : view,
      keepRelative: options["keep-relative"],
      included: options["include-concrete"],
    });
    const kind = place.name === place.directory ? "independent environment" : `environment ${name}`;
    terminal.status(`Created ${kind} in: ${place.directory}`);
    terminal.status(`Activate with: tspack env activate ${quote(name)}`);
  },
});

export const list = defineCommand({
  summary: "List the managed environments",
  aliases: ["ls"],
  options: jsonOption,
  run({ options }, context) {
    const { terminal } = context;
    const places = managedPlaces(managedRootOf(context));
    if (options.json) {
      return terminal.printJson(
        places.map((place) => ({
          name: place.name,
          path: place.directory,
          active: isActive(context, place),
        })),
      );
    }
    const names = places.map((place) =>
      isActive(context, place) ? terminal.paint("green", place.name) : place.name,
    );
    if (terminal.outputIsTerminal)
      terminal.status(`${names.length || "No"} environment${names.length === 1 ? "" : "s"}`);
    for (const line of terminal.outputIsTerminal
      ? formatColumns(names, terminal.columns - 4)
      : names)
      terminal.print(`    ${line}`);
  },
});

function removal(
  verb: "remove" | "untrack",
  described: Pick<Command, "summary" | "description" | "aliases">,
): Command {
  return defineCommand({
    ...described,
    arguments: "ENV...",
    options: {
      ...yesOption,
      force: { type: "boolean", short: "f", help: "Even if it is active or included; do not ask" },
    },
    async run({ options, positionals }, context) {
      const { terminal } = context;
      const places = [...new Set(positionals)].map((name) => requireManaged(context, name));
      for (const { name } of verb === "untrack"
        ? places.filter((place) => !isTracked(place))
        : []) {
        throw new TspackError("NOT_TRACKED", `'${name}' is not a tracked environment.`, {
          hint: `\`tspack env remove ${name}\` deletes it.`,
        });
      }
      if (!options.force) {
        for (const place of places)
          requireInactive(context, place, verb === "remove" ? "removed" : "untracked");
        requireNotIncluded(context, places);
        if (
          !options["yes-to-all"] &&
          !(await terminal.confirm(`Really ${verb} ${positionals.join(", ")}?`))
        )
          return terminal.status("Nothing was changed");
      }
      for (const place of places) {
        const { name, directory } = place;
        if (isTracked(place)) {
          const target = readlinkSync(directory);
          unlinkSync(directory);
          terminal.status(
            `Successfully untracked environment '${name}'. Its files remain in ${target}`,
          );
        } else {
          rmSync(directory, { recursive: true });
          terminal.status(`Successfully removed environment '${name}'`);
        }
      }
    },
  });
}

export const remove = removal("remove", {
  summary: "Delete managed environments",
  description: "Their packages stay installed. A tracked environment is only untracked.",
  aliases: ["rm"],
});

export const untrack = removal("untrack", {
  summary: "Forget tracked environments, keeping their files",
});

export const track = defineCommand({
  summary: "Give the environment in a folder a name",
  arguments: "DIR",
  description:
    "It can then be activated by that name, and `uninstall` and `gc` spare its packages.",
  options: {
    ...yesOption,
    name: { type: "string", short: "n", value: "NAME", help: "In place of the folder's name" },
  },
  run({ options, positionals: [folder] }, context) {
    const { directory } = environmentNamed(context, folder, true);
    const place = managedPlace(managedRootOf(context), options.name ?? basename(directory));
    if (exists(place.directory))
      throw new TspackError(
        "ENVIRONMENT_EXISTS",
        `An environment named ${place.name} already exists.`,
        { hint: "Choose another name with --name." },
      );
    mkdirSync(dirname(place.directory), { recursive: true });
    symlinkSync(directory, place.directory);
    context.terminal.status(`Tracking environment in ${directory}`);
    context.terminal.status(`Activate with: tspack env activate ${place.name}`);
  },
});

/** What is at `to` goes only once the move has succeeded. */
function moveOver(from: string, to: string): void {
  const replaced = exists(to) ? temporarySibling(to) : undefined;
  mkdirSync(dirname(to), { recursive: true });
  if (replaced) renameSync(to, replaced);
  try {
    renameSync(from, to);
  } catch (error) {
    if (replaced) renameSync(replaced, to);
    throw error;
  }
  if (replaced) rmSync(replaced, { recursive: true });
}

export const rename = defineCommand({
  summary: "Rename or move an environment",
  aliases: ["mv"],
  arguments: "FROM TO",
  options: {
    dir: { type: "boolean", short: "d", help: "FROM and TO are folders, not names" },
    force: { type: "boolean", short: "f", help: "Replace the environment TO" },
  },
  async run({ options, positionals: [old, name] }, context) {
    const { terminal } = context;
    const from = options.dir ? environmentNamed(context, old, true) : requireManaged(context, old);
    const to = options.dir
      ? { name, directory: resolve(context.workingDirectory, name) }
      : managedPlace(managedRootOf(context), name);
    for (const place of [from, to]) requireInactive(context, place, "renamed");
    if (isInside(to.directory, from.directory))
      throw usageError(`Cannot move ${old} into itself.`, "Choose another name.");
    if (exists(to.directory)) {
      const overlaps =
        isSameFolder(from.directory, to.directory) || isInside(from.directory, to.directory);
      const isReplaceable = !overlaps && holdsEnvironment(to.directory);
      if (!isReplaceable || !options.force) {
        throw new TspackError("ENVIRONMENT_EXISTS", `${name} already exists.`, {
          hint: isReplaceable ? "Add --force to replace that environment." : "Choose another name.",
        });
      }
    }
    if (!isTracked(to)) requireDispensable(contextIn(context, undefined), to.directory);
    const user = findInclusion(context, [from])?.other.name;
    moveOver(from.directory, to.directory);
    if (user) terminal.warn(`Environment '${user}' includes ${old}. Point it to ${to.directory}.`);
    terminal.status(`Successfully renamed environment ${old} to ${name}`);
    // Scripts in a view name its old place.
    if (!exists(defaultViewRoot(to.directory))) return;
    const { updateViews } = await import("./views.ts");
    await updateViews(contextIn(context, to)).catch((error: unknown) =>
      terminal.warn(messageOf(error)),
    );
  },
});
