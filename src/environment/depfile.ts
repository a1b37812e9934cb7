/* A Makefile with a target for each package, under the names that Spack's users build on. */
import { join } from "node:path";
import type { CacheUses } from "../install/supply-prefix.ts";
import { quote } from "../shell/quote.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { LINK_OR_RUN, hasAnyType } from "../spec/dependency-type.ts";
import { STATE_FOLDER } from "./place.ts";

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
const targetWord = (path: string): string =>
  path.replace(/[ #:%]/g, "\\$&").replaceAll("$", "$$$$");

export function depfileText(roots: readonly ConcreteSpec[], settings: DepfileSettings): string {
  const { directory, prefix, cacheUse } = settings;
  const base = prefix ?? join(directory, STATE_FOLDER, "makedeps");
  const target = (...parts: string[]): string => targetWord(join(base, ...parts));
  const [all, clean] = ["all", "clean"].map((name) => (base.startsWith("/") ? name : target(name)));
  const installed = (node: ConcreteSpec): string => target("install", identifierOf(node));

  const nodes = new Map(roots.map((node) => [node.hash, node]));
  const rootHashes = new Set(nodes.keys());
  const rules: string[] = [];
  for (const node of nodes.values()) {
    const use = rootHashes.has(node.hash) ? cacheUse.package : cacheUse.dependencies;
    const needed = node.edges.filter((edge) => use !== "only" || hasAnyType(edge, LINK_OR_RUN));
    for (const { spec } of needed) if (!nodes.has(spec.hash)) nodes.set(spec.hash, spec);
    const id = identifierOf(node);
    const ready = target("install-deps", id);
    rules.push(
      "",
      `${target()}/%/${id}: HASH = ${node.hash}`,
      `${target()}/%/${id}: SPEC = ${targetWord(`${node.name}@${node.version}`)}`,
      `${ready}: ${[...new Set(needed.map(({ spec }) => installed(spec)))].join(" ")} | ${target("dirs")}`,
      '\t@touch "$@"',
      `${installed(node)}: ${ready}`,
      `\t${settings.sharesJobserver ? "+" : ""}$(SPACK) -D ${shellWord(directory)} install${CACHE_FLAGS[use]} $(SPACK_INSTALL_FLAGS) --only-concrete --only=package /${node.hash}`,
      '\t@touch "$@"',
    );
    if (prefix === undefined)
      rules.push(
        `.PHONY: install/${id} install-deps/${id}`,
        `install/${id}: ${installed(node)}`,
        `install-deps/${id}: ${ready}`,
      );
  }

  const folders = ["install", "install-deps"].map((name) => shellWord(join(base, name)));
  return [
    `SPACK ?= ${settings.command.map(shellWord).join(" ").replaceAll("#", "\\#")} -c config:install_status:false`,
    "SPACK_INSTALL_FLAGS ?=",
    `${prefix === undefined ? "" : `${prefix}/`}SPACK_PACKAGE_IDS := ${[...nodes.values()].map(identifierOf).join(" ")}`,
    "",
    `.PHONY: ${all} ${clean}`,
    `${all}: ${target("env")}`,
    `${target("env")}: ${roots.map(installed).join(" ")} | ${target("dirs")}`,
    '\t@touch "$@"',
    `${target("dirs")}:`,
    `\t@mkdir -p ${folders.join(" ")} && touch "$@"`,
    `${clean}:`,
    `\trm -f ${shellWord(join(base, "env"))} ${folders.map((folder) => `${folder}/*`).join(" ")}`,
    ...rules,
    "",
  ].join("\n");
}
