/* `buildcache list` and `buildcache install`, which both search the indexes. */
import { binaryMirrors } from "../../config/mirrors.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { detectHost } from "../../spec/host.ts";
import { nodeToJson } from "../../spec/spec-json.ts";
import type { Spec } from "../../spec/spec.ts";
import { microarchitecture } from "../../spec/targets.ts";
import { compareNodes } from "../../spec/tree.ts";
import { TspackError } from "../../system/errors.ts";
import { defineCommand } from "../command.ts";
import type { Context } from "../context.ts";
import { matchingNodes } from "../environment/matching.ts";
import { hashLengthOf, hashOptions } from "../hash-options.ts";
import { jsonOption } from "../json-option.ts";
import { countOf, formatListing, listed } from "../package-listing.ts";
import { indexedBinariesOf } from "../parts/buildcache.ts";
import { configOf } from "../parts/config.ts";
import { ambiguity } from "../select-installed.ts";
import { specsFromArguments } from "../spec-arguments.ts";

function forThisHost(nodes: readonly ConcreteSpec[]): ConcreteSpec[] {
  const host = detectHost();
  const targets = [host.target, ...(microarchitecture(host.target)?.ancestors ?? [])];
  return nodes.filter(
    ({ platform, os, target }) =>
      platform === host.platform && os === host.os && targets.includes(target),
  );
}

async function indexedMatches(context: Context, spec: Spec | undefined): Promise<ConcreteSpec[]> {
  const binaries = await indexedBinariesOf(context);
  const all = binaries.names();
  // A name that no package has may be a virtual.
  const names = spec?.name && all.includes(spec.name) ? [spec.name] : all;
  const nodes = spec?.hash ? binaries.specsWithHash(spec.hash) : names.flatMap(binaries.specsNamed);
  return spec ? matchingNodes(context, [spec], nodes) : nodes;
}

function whyNothing(context: Context): string {
  return binaryMirrors(configOf(context), "fetch").length === 0
    ? "No build cache is configured. `tspack mirror add NAME URL` adds one."
    : "Only indexed packages are found. `tspack buildcache update-index MIRROR` indexes them.";
}

export const list = defineCommand({
  summary: "List the packages in the configured build caches",
  arguments: "[SPEC...]",
  options: {
    ...hashOptions,
    namespaces: { type: "boolean", short: "N", help: "Show namespaces" },
    variants: { type: "boolean", short: "v", help: "Show variants" },
    allarch: {
      type: "boolean",
      short: "a",
      help: "Include those for other systems and processors",
    },
    ...jsonOption,
  },
  async run({ options, positionals }, context) {
    const { terminal } = context;
    const specs = positionals.length > 0 ? specsFromArguments(context, positionals) : [undefined];
    const matches = await Promise.all(specs.map((spec) => indexedMatches(context, spec)));
    const found = [...new Set(matches.flat())];
    const shown = options.allarch ? found : forThisHost(found);
    if (options.json) return terminal.printJson(shown.sort(compareNodes).map(nodeToJson));
    if (terminal.outputIsTerminal) terminal.status(`${countOf(shown.length, "cached build")}.`);
    if (found.length === 0) terminal.note(whyNothing(context));
    else if (shown.length === 0)
      terminal.note(`--allarch shows ${found.length} for other machines.`);
    terminal.write(
      formatListing(shown.map(listed), {
        format: `{${options.namespaces ? "fullname" : "name"}}{@version}${options.variants ? "{variants}" : ""}`,
        hashLength: hashLengthOf(options),
        groups: true,
        width: terminal.outputIsTerminal ? terminal.columns : undefined,
        paint: terminal.paint,
      }),
    );
  },
});

export const install = defineCommand({
  summary: "Install packages from the build caches, without solving",
  arguments: "SPEC...",
  options: {
    force: { type: "boolean", short: "f", help: "Replace what is installed" },
    multiple: { type: "boolean", short: "m", help: "Install every package that matches" },
    unsigned: {
      type: "boolean",
      short: "u",
      help: "Accept binaries that no trusted key has signed",
    },
    otherarch: {
      type: "boolean",
      short: "o",
      help: "Include those for other systems and processors",
    },
  },
  async run({ options, positionals }, context) {
    const roots: ConcreteSpec[] = [];
    for (const spec of specsFromArguments(context, positionals)) {
      const found = await indexedMatches(context, spec);
      const matches = (options.otherarch ? found : forThisHost(found)).sort(compareNodes);
      if (matches.length === 0) {
        throw new TspackError("NO_BINARY", `${spec} matches no package in the build caches.`, {
          hint:
            found.length > 0
              ? "--otherarch takes one made for another machine."
              : whyNothing(context),
        });
      }
      if (matches.length > 1 && !options.multiple)
        throw await ambiguity(spec, matches, "add --multiple");
      roots.push(...matches);
    }
    const { installSpecs } = await import("../parts/install.ts");
    const caches = { package: "only", dependencies: "only" } as const;
    await installSpecs(context, roots, {
      caches,
      unsigned: options.unsigned,
      overwrite: options.force,
    });
  },
});
