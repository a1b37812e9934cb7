import { addToScope } from "../../config/add.ts";
import { configuredExternals } from "../../config/externals.ts";
import { fromValue } from "../../config/yaml/tree.ts";
import { asPackageSettings } from "../../repo/detection/new-externals.ts";
import type { Repositories } from "../../repo/repositories.ts";
import { unknownPackageError } from "../../repo/unknown-package.ts";
import { TspackError } from "../../system/errors.ts";
import { formatColumns } from "../columns.ts";
import { defineCommand, defineGroup } from "../command.ts";
import { withConfigLock } from "../config/lock.ts";
import { detectionJobsOption, scopeOption } from "../config/options.ts";
import { searchForExternals } from "../config/search-externals.ts";
import { jsonOption } from "../json-option.ts";
import { configOf } from "../parts/config.ts";
import { reposOf } from "../parts/repos.ts";

const DETECTABLE_TAG = "detectable";
const DEFAULT_TAGS = ["core-packages", "build-tools"];

const withoutNamespace = (name: string): string => name.slice(name.lastIndexOf(".") + 1);

function checkDetectable(repos: Repositories, name: string): void {
  if (!repos.has(name)) throw unknownPackageError(repos, name);
  if (repos.packagesTagged(DETECTABLE_TAG).includes(name)) return;
  throw new TspackError("NOT_DETECTABLE", `The recipe of ${name} does not say how to find it.`, {
    hint: `Declare it yourself: tspack config add 'packages:${name}:externals:[{spec: ${name}@VERSION, prefix: PATH}]'`,
  });
}

/** The packages, and the virtuals that they provide, for which nothing else is to be built. */
function unbuildable(repos: Repositories, names: readonly string[]): string[] {
  const virtuals = repos
    .virtualNames()
    .filter((virtual) => repos.providersOf(virtual).some((name) => names.includes(name)));
  return [...new Set([...names, ...virtuals])];
}

const find = defineCommand({
  summary: "Look for software that is already on this machine, and record it",
  description: "Without names, tags or --all, it looks for build tools and core packages.",
  arguments: "[PACKAGE...]",
  options: {
    ...scopeOption,
    ...detectionJobsOption,
    all: { type: "boolean", help: "Look for every package that can be detected" },
    tag: { type: "list", short: "t", aliases: ["tags"], help: "Look for packages with this tag" },
    exclude: { type: "list", value: "PACKAGE", help: "Do not look for this package" },
    path: { type: "list", short: "p", value: "FOLDER", help: "Look here instead of on PATH" },
    "not-buildable": { type: "boolean", help: "Never build what is found" },
  },
  examples: [
    "tspack external find cmake openssl",
    "tspack external find -p /opt/openmpi --not-buildable openmpi",
  ],
  async run({ positionals, options }, context) {
    const { terminal } = context;
    const config = configOf(context);
    const file = config.fileOf(config.scopeNamed(options.scope), "packages");
    const repos = await reposOf(context);
    const named = positionals.map(withoutNamespace);
    for (const name of named) checkDetectable(repos, name);
    const tags = options.all
      ? [DETECTABLE_TAG]
      : options.tag.length > 0
        ? options.tag
        : DEFAULT_TAGS;
    const excluded = options.exclude.map(withoutNamespace);
    const wanted = named.length > 0 ? named : tags.flatMap((tag) => repos.packagesTagged(tag));
    const names = [...new Set(wanted)].filter((name) => !excluded.includes(name)).sort();

    const found = await searchForExternals(context, names, options.path);
    const packages: Record<string, object> = asPackageSettings(found);
    if (options["not-buildable"]) {
      const present = [...found, ...configuredExternals(config, named)].map(({ name }) => name);
      for (const name of unbuildable(repos, present))
        packages[name] = { ...packages[name], buildable: false };
    }
    if (Object.keys(packages).length > 0) {
      await withConfigLock(context, () =>
        addToScope(config, options.scope, fromValue({ packages }), "detection"),
      );
    }
    if (found.length === 0) return terminal.status("No new external packages detected");
    terminal.status(`The following specs have been detected on this system and added to ${file}`);
    const labels = found.map(({ name, spec }) => `${name}@${spec.versions}`);
    terminal.print(formatColumns(labels, terminal.columns).join("\n"));
  },
});

const list = defineCommand({
  summary: "List the packages that can be detected",
  aliases: ["ls"],
  options: jsonOption,
  async run({ options }, context) {
    const { terminal } = context;
    const repos = await reposOf(context);
    const byNamespace = new Map(
      repos.repositories.map(({ namespace }) => [namespace, [] as string[]]),
    );
    for (const name of repos.packagesTagged(DETECTABLE_TAG))
      byNamespace.get(repos.recipeFile(name)?.repository.namespace ?? "")?.push(name);
    const groups = [...byNamespace].filter(([, own]) => own.length > 0);
    if (options.json) return terminal.printJson(Object.fromEntries(groups));
    terminal.status("Detectable packages per repository");
    for (const [namespace, own] of groups) {
      const lines = terminal.outputIsTerminal ? formatColumns(own, terminal.columns - 4) : own;
      terminal.print([`Repository: ${namespace}`, ...lines].join("\n    "));
    }
  },
});

export default defineGroup({
  summary: "Use software that is already on this machine",
  group: "Configure",
  subcommands: { find, list },
});
