import { existsSync } from "node:fs";
import { fileOf } from "../../../config/scope-reader.ts";
import type { Scope } from "../../../config/scope.ts";
import { sectionNamed, type SectionName } from "../../../config/sections.ts";
import { configOf } from "../../../context/config.ts";
import { usageError } from "../../../system/errors.ts";
import { jsonOption } from "../../options/json.ts";
import { formatTable } from "../../output/columns.ts";
import { defineCommand } from "../../parser/command.ts";

const TYPES = ["all", "env", "include", "internal", "path"];

function typesOf({ kind, included }: Scope): string[] {
  return [
    ...(kind === "manifest" ? ["env"] : []),
    ...(included ? ["include"] : []),
    kind === "memory" ? "internal" : "path",
  ];
}

function pathOf(scope: Scope, section: SectionName | undefined): string {
  if (scope.kind === "memory") return "";
  if (scope.kind === "file" || scope.kind === "manifest") return scope.path;
  return section && existsSync(fileOf(scope, section)) ? fileOf(scope, section) : `${scope.path}/`;
}

export default defineCommand({
  summary: "List the scopes, highest first",
  arguments: "[SECTION...]",
  options: {
    paths: { type: "boolean", short: "p", help: "Show where each is" },
    type: { type: "list", short: "t", choices: TYPES, help: "Show only scopes of these types" },
    verbose: { type: "boolean", short: "v", help: "Show types, and which scopes have SECTION" },
    ...jsonOption,
  },
  run({ positionals, options }, context) {
    const config = configOf(context);
    // As in Spack, one -t may be followed by several types.
    const isType = (word: string): boolean => options.type.length > 0 && TYPES.includes(word);
    const types = [...options.type, ...positionals.filter(isType)];
    const [section, extra] = positionals.filter((word) => !isType(word)).map(sectionNamed) as (
      SectionName | undefined
    )[];
    if (extra) throw usageError(`Unexpected argument "${extra}".`, "Name one section.");
    const showPaths = options.paths || section !== undefined;

    const shown = config.scopes
      .toReversed()
      .filter(
        (scope) =>
          types.length === 0 || ["all", ...typesOf(scope)].some((type) => types.includes(type)),
      )
      .map((scope) => ({
        name: scope.name,
        types: typesOf(scope),
        status: section && config.reader.read(scope, section).length === 0 ? "absent" : "active",
        path: pathOf(scope, section) || null,
      }));
    if (options.json) return context.terminal.printJson(shown);

    const rows = shown.map((scope) => [
      scope.name,
      ...(options.verbose ? [scope.types.join(","), scope.status] : []),
      ...(showPaths ? [scope.path ?? ""] : []),
    ]);
    const header = [
      "Scope",
      ...(options.verbose ? ["Type", "Status"] : []),
      ...(showPaths ? ["Path"] : []),
    ];
    if (header.length > 1 && rows.length > 0) rows.unshift(header);
    for (const line of formatTable(rows)) context.terminal.print(line);
  },
});
