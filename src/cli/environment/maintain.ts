/* The `env` commands that act on one environment's files. */
import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { manifestScope } from "../../config/scope.ts";
import { MANIFEST_NAME } from "../../environment/place.ts";
import { DEFAULT_VIEW, viewsOf } from "../../environment/views.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { packageRoot } from "../../system/package-root.ts";
import { activePlaceOf, contextIn, environmentNamed } from "../active-environment.ts";
import { defineCommand, defineGroup } from "../command.ts";
import { withManifestLock } from "../config/lock.ts";
import { jsonOption } from "../json-option.ts";
import type { Context } from "../context.ts";
import { configOf, scopePathOf } from "../parts/config.ts";
import { yesOption } from "../yes-option.ts";

export const status = defineCommand({
  summary: "Say which environment is active",
  aliases: ["st"],
  options: jsonOption,
  async run({ options }, context) {
    const { terminal } = context;
    if (!activePlaceOf(context))
      return options.json ? terminal.printJson({}) : terminal.status("No active environment");
    const { requireEnvironment } = await import("../parts/environment.ts");
    const environment = requireEnvironment(context, "env status");
    const { name, directory } = environment;
    environment.check();
    if (options.json) return terminal.printJson({ name, path: directory });
    const isHere = name === context.workingDirectory;
    terminal.status(
      isHere
        ? `Using ${MANIFEST_NAME} in current directory: ${directory}`
        : `In environment ${name}`,
    );
  },
});

/** `root` is true for the usual place, and false for no default view. */
async function setDefaultView(context: Context, root: string | boolean): Promise<void> {
  const { changeEnvironment, requireEnvironment } = await import("../parts/environment.ts");
  const { writeDefaultView } = await import("../../environment/edit-views.ts");
  const { removeView, requireReplaceable } = await import("../../view/generations.ts");
  const environment = requireEnvironment(
    context,
    `env view ${root === false ? "disable" : "enable"}`,
  );
  const rootNow = (): string | undefined =>
    viewsOf(environment.config, environment.directory).get(DEFAULT_VIEW)?.root;
  if (typeof root === "string") requireReplaceable(root);
  await changeEnvironment(context, environment, () => {
    const before = rootNow();
    if (root === true ? before !== undefined : root === (before ?? false)) return;
    writeDefaultView(environment, root);
    if (before !== undefined && before !== rootNow()) removeView(before, context.terminal.warn);
  });
  await (await import("./views.ts")).updateViews(context);
}

export const view = defineGroup({
  summary: "Manage the active environment's views",
  subcommands: {
    regenerate: defineCommand({
      summary: "Bring the views up to date",
      run: async (_invocation, context) => (await import("./views.ts")).regenerateViews(context),
    }),
    enable: defineCommand({
      summary: "Keep a default view",
      arguments: "[PATH]",
      run: ({ positionals }, context) =>
        setDefaultView(
          context,
          positionals.length === 0 || resolve(context.workingDirectory, positionals[0]),
        ),
    }),
    disable: defineCommand({
      summary: "Delete the default view, and keep none",
      run: (_invocation, context) => setDefaultView(context, false),
    }),
  },
});

function manifestNamed(context: Context, name: string | undefined): { name: string; file: string } {
  const place = name === undefined ? activePlaceOf(context) : environmentNamed(context, name);
  if (!place) throw usageError("ENV is missing.", "Name an environment, or activate one.");
  return { name: place.name, file: join(place.directory, MANIFEST_NAME) };
}

export const update = defineCommand({
  summary: "Rewrite a manifest that uses older forms",
  arguments: "[ENV]",
  options: yesOption,
  async run({ options, positionals }, context) {
    const { terminal } = context;
    const { backupOf, outdatedFiles, updateFile } = await import("../../config/update.ts");
    const { name, file } = manifestNamed(context, positionals.at(0));
    // Outside the environment, since its includes need not exist for this.
    const config = configOf(contextIn(context, undefined));
    const [outdated] = outdatedFiles(config, [manifestScope(`env:${name}`, file)], ["config"]);
    if (!outdated) return terminal.status(`No update needed for the environment "${name}"`);
    terminal.print([file, ...outdated.forms].join("\n  "));
    if (!options["yes-to-all"] && !(await terminal.confirm("Rewrite this file?"))) return 1;
    await withManifestLock(context, dirname(file), () => updateFile(config, outdated));
    terminal.status(
      `Environment "${name}" has been updated. The old manifest is ${backupOf(file)}`,
    );
  },
});

export const revert = defineCommand({
  summary: "Put back the manifest that `env update` replaced",
  arguments: "[ENV]",
  options: yesOption,
  async run({ options, positionals }, context) {
    const { terminal } = context;
    const { backupOf, revertFile } = await import("../../config/update.ts");
    const { file } = manifestNamed(context, positionals.at(0));
    if (!existsSync(backupOf(file)))
      throw new TspackError("NO_BACKUP", `There is no ${backupOf(file)} to put back.`, {
        hint: "Only `tspack env update` makes one.",
      });
    if (
      !options["yes-to-all"] &&
      !(await terminal.confirm(`Replace ${file}, with any later changes?`))
    )
      return 1;
    await withManifestLock(context, dirname(file), () => revertFile(file));
    terminal.status(`Restored ${file}`);
  },
});

export const depfile = defineCommand({
  summary: "Write a Makefile that installs the environment",
  arguments: "[SPEC...]",
  options: {
    output: { type: "string", short: "o", value: "FILE", help: "Write to this file" },
    "make-prefix": {
      type: "string",
      aliases: ["make-target-prefix"],
      value: "PREFIX",
      help: "Start every target's name with this",
    },
    "make-disable-jobserver": { type: "boolean", help: "Do not share make's jobs with the builds" },
    "use-buildcache": {
      type: "string",
      value: "WHEN",
      help: "auto, only or never; or package:WHEN,dependencies:WHEN",
    },
    generator: { type: "string", short: "G", choices: ["make"], help: "The kind of file" },
  },
  examples: ["tspack env depfile -o Makefile && make -j16"],
  async run({ options, positionals }, context) {
    const { terminal } = context;
    const { requireEnvironment } = await import("../parts/environment.ts");
    const { depfileText } = await import("../../environment/depfile.ts");
    const { specsFromArguments } = await import("../spec-arguments.ts");
    const { cacheUsesFrom } = await import("../buildcache/cache-use.ts");
    const { matchingNodes } = await import("./matching.ts");
    const { writeFileAtomic } = await import("../../system/atomic-file.ts");
    const environment = requireEnvironment(context, "env depfile");
    const specs = specsFromArguments(context, positionals);
    const roots =
      specs.length > 0 ? await matchingNodes(context, specs, environment.nodes) : environment.roots;
    if (roots.length === 0)
      terminal.warn("The environment has no such concrete specs. Run `tspack concretize` first.");
    const scopes = context.options["config-scope"].flatMap((folder) => [
      "-C",
      scopePathOf(context, folder),
    ]);
    const text = depfileText(roots, {
      directory: environment.directory,
      command: [process.execPath, join(packageRoot, "bin", "tspack"), ...scopes],
      prefix: options["make-prefix"],
      sharesJobserver: !options["make-disable-jobserver"],
      cacheUse: cacheUsesFrom({
        "use-buildcache": options["use-buildcache"],
        "use-cache": false,
        "no-cache": false,
        "cache-only": false,
        "no-check-signature": false,
      }),
    });
    if (options.output === undefined) terminal.write(text);
    else writeFileAtomic(resolve(context.workingDirectory, options.output), text);
  },
});
