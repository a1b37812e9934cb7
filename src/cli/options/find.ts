import { usageError } from "../../system/errors.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import type { OptionDefinitions, OptionValues } from "../parser/command.ts";
import { hashOptions } from "./hashes.ts";

export const findOptions = {
  ...hashOptions,
  variants: { type: "boolean", short: "v", help: "Show variants" },
  "show-flags": { type: "boolean", short: "f", help: "Show compiler flags" },
  "show-full-compiler": { type: "boolean", help: "Show each package's compilers" },
  namespaces: { type: "boolean", short: "N", help: "Show each package's repository" },
  deps: { type: "boolean", short: "d", help: "Show dependencies" },
  paths: { type: "boolean", short: "p", help: "Show prefixes" },
  "install-status": {
    type: "boolean",
    short: "I",
    help: "Show whether each is installed, and where",
  },
  "specfile-format": { type: "boolean", help: "Show the spec format of each record" },
  groups: { type: "boolean", help: "Group by architecture and compilers (the default)" },
  "no-groups": { type: "boolean", help: "Print one list, without headings" },
  format: { type: "string", value: "FORMAT", help: "Print this for each, such as {name}-{hash:7}" },
  hashes: { type: "boolean", short: "H", help: "Print only /HASH for each" },
  json: { type: "boolean", help: "Print the nodes as JSON" },
  explicit: { type: "boolean", short: "x", help: "Only those that were asked for" },
  implicit: { type: "boolean", short: "X", help: "Only those installed as dependencies" },
  external: { type: "boolean", short: "e", help: "Only externals" },
  loaded: { type: "boolean", help: "Only those loaded in this shell" },
  unknown: { type: "boolean", short: "u", help: "Only those that have no recipe any more" },
  tag: { type: "list", short: "t", value: "TAG", help: "Only those whose recipes have this tag" },
  missing: { type: "boolean", short: "m", help: "Also dependencies that are not installed" },
  "only-missing": { type: "boolean", short: "M", help: "Only dependencies that are not installed" },
  deprecated: { type: "boolean", help: "Also those that others replace" },
  "only-deprecated": { type: "boolean", help: "Only those that others replace" },
  "install-tree": { type: "string", value: "TREE", help: "all, local, upstream, or one upstream" },
  "start-date": { type: "string", value: "DATE", help: "Only those installed after this" },
  "end-date": { type: "string", value: "DATE", help: "Only those installed before this" },
  "only-roots": { type: "boolean", short: "r", help: "In an environment, show only its roots" },
  "show-concretized": {
    type: "boolean",
    short: "c",
    help: "In an environment, also what is to be installed",
  },
  "show-configured-externals": {
    type: "boolean",
    help: "List the externals of packages.yaml instead",
  },
} as const satisfies OptionDefinitions;

export type FindFlags = OptionValues<typeof findOptions>;

export function checkFindOptions(given: FindFlags, isInEnvironment: boolean): void {
  requireAtMostOne(given, ["format", "hashes", "json"]);
  requireAtMostOne(given, ["explicit", "implicit"]);
  requireAtMostOne(given, ["onlyMissing", "onlyDeprecated", "missing"]);
  requireAtMostOne(given, ["onlyMissing", "onlyDeprecated", "deprecated"]);
  const flag = given.onlyRoots ? "--only-roots" : given.showConcretized && "--show-concretized";
  if (flag && !isInEnvironment)
    throw usageError(`${flag} needs an active environment.`, "Activate one, or leave it out.");
}
