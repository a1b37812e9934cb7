/* A Makefile with a target for each package, under the names that Spack's users build on. */
import { join } from "node:path";
import { involvesDevelopment } from "../install/build-inputs.ts";
import type { CacheUses } from "../install/supply-prefix.ts";
import { quote } from "../shell/quote.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { LINK_OR_RUN, hasAnyType } from "../spec/dependency-type.ts";
import { TspackError } from "../system/errors.ts";
import { STATE_FOLDER } from "./location.ts";

export interface DepfileSettings {
  readonly directory: string;
  /** The command that runs tspack. */
  readonly command: readonly string[];
  /** Starts every target's name, for a Makefile that includes this one. */
  readonly prefix?: string;
  readonly sharesJobserver: boolean;
  readonly cacheUse: CacheUses;
}

const CACHE_FLAGS = { auto: "", only: " --cache-only", never: " --no-cache" };

const identifierOf = ({ name, version, hash }: ConcreteSpec): string =>
  `${name}-${version}-${hash}`.replace(/[^\w.-]/g, "_");

const shellWord = (text: string): string => quote(text).replaceAll("$", "$$$$");

/** Make splits at these even behind a backslash, or takes the name for an archive's member. */
const BEYOND_MAKE = /[\p{Cc}\\;|()]/u;

/** `=` would turn a rule into an assignment, so it hides in a variable. */
const prerequisiteWord = (path: string): string =>
  path
    .replaceAll("$", "$$$$")
    .replace(/[ #:*?[]/g, "\\$&")
    .replaceAll("=", "$(SPACK_EQUALS)");
const targetWord = (path: string): string => prerequisiteWord(path).replaceAll("%", "\\%");

function requireExpressible(base: string, commandWords: readonly string[]): void {
  const path = BEYOND_MAKE.test(base) ? base : commandWords.find((word) => word.includes("\n"));
  if (path === undefined) return;
  const character = JSON.stringify(path === base ? BEYOND_MAKE.exec(path)?.[0] : "\n");
  throw new TspackError(
    "UNUSABLE_PATH",
    `Make cannot take the ${character} in ${JSON.stringify(path)}.`,
    {
      hint: "Rename that folder, or put the targets elsewhere with --make-prefix.",
    },
  );
}

export function depfileText(roots: readonly ConcreteSpec[], settings: DepfileSettings): string {
  const { directory, prefix, cacheUse, command } = settings;
  const base = prefix ?? join(directory, STATE_FOLDER, "makedeps");
  requireExpressible(base, [directory, ...command]);
  const [env, dirs] = ["env", "dirs"].map((name) => join(base, name));
  const [all, clean] = ["all", "clean"].map((name) =>
    base.startsWith("/") ? name : join(base, name),
  );
  const installed = (node: ConcreteSpec): string => join(base, "install", identifierOf(node));
  const rule = (target: string, needs: readonly string[], ...after: string[]): string =>
    [`${targetWord(target)}:`, ...needs.map(prerequisiteWord), ...after].join(" ");
  const afterDirs = `| ${prerequisiteWord(dirs)}`;
  // Never "$@", which the shell would read for code.
  const touch = (path: string): string => `\t@touch -- ${shellWord(path)}`;
  // Make 4.4 passes its jobserver to every command, by name.
  const launch = settings.sharesJobserver ? "+" : "MAKEFLAGS= ";

  const nodes = new Map(roots.map((node) => [node.hash, node]));
  const rootHashes = new Set(nodes.keys());
  const rules: string[] = [];
  const removals = [`\trm -f -- ${shellWord(env)}`];
  for (const node of nodes.values()) {
    const use = rootHashes.has(node.hash) ? cacheUse.package : cacheUse.dependencies;
    const needed = node.edges.filter((edge) => use !== "only" || hasAnyType(edge, LINK_OR_RUN));
    for (const { spec } of needed) if (!nodes.has(spec.hash)) nodes.set(spec.hash, spec);
    const id = identifierOf(node);
    const ready = join(base, "install-deps", id);
    const label = `${node.name}@${node.version}`.replaceAll("$", "$$$$").replaceAll("#", "\\#");
    rules.push(
      "",
      `${targetWord(join(base))}/%/${id}: HASH = ${node.hash}`,
      `${targetWord(join(base))}/%/${id}: SPEC = ${label}`,
      rule(ready, [...new Set(needed.map(({ spec }) => installed(spec)))], afterDirs),
      touch(ready),
      rule(installed(node), [ready]),
      `\t${launch}$(SPACK) -D ${shellWord(directory)} install${CACHE_FLAGS[use]} $(SPACK_INSTALL_FLAGS) --only-concrete --only=package /${node.hash}`,
      touch(installed(node)),
    );
    // Only `install` can tell whether a developer's sources have changed.
    if (involvesDevelopment(node)) rules.push(rule(".PHONY", [ready]));
    removals.push(`\t@rm -f -- ${shellWord(ready)} ${shellWord(installed(node))}`);
    if (prefix === undefined)
      rules.push(
        `.PHONY: install/${id} install-deps/${id}`,
        rule(`install/${id}`, [installed(node)]),
        rule(`install-deps/${id}`, [ready]),
      );
  }

  const folders = ["install", "install-deps"].map((name) => shellWord(join(base, name)));
  const listName =
    prefix === undefined ? "" : `${prefix.replaceAll("$", "$$$$").replace(/[\s#:=]/g, "_")}/`;
  return [
    `SPACK ?= ${command.map(shellWord).join(" ").replaceAll("#", "\\#")} -c config:install_status:false`,
    "SPACK_INSTALL_FLAGS ?=",
    "SPACK_EQUALS := =",
    `${listName}SPACK_PACKAGE_IDS := ${[...nodes.values()].map(identifierOf).join(" ")}`,
    "",
    rule(".PHONY", [all, clean]),
    rule(all, [env]),
    rule(env, roots.map(installed), afterDirs),
    touch(env),
    rule(dirs, []),
    `\t@mkdir -p -- ${folders.join(" ")}`,
    touch(dirs),
    rule(clean, []),
    ...removals,
    ...rules,
    "",
  ].join("\n");
}
