import { filesByChecksum } from "../../../operations/query/resources.ts";
import type { DeclaredFile } from "../../../packaging/declared-files.ts";
import { TspackError } from "../../../system/errors.ts";
import { jsonOption } from "../../options/json.ts";
import { defineCommand, type CommandContext } from "../../parser/command.ts";

export function printResource(
  { terminal }: CommandContext,
  sha256: string,
  files: readonly DeclaredFile[],
): void {
  const lines = files.flatMap(({ path, url, package: target, declaredBy }) => [
    path ? `path:       ${path}` : `url:        ${url}`,
    `applies to: ${target}`,
    ...(declaredBy === target ? [] : [`patched by: ${declaredBy}`]),
  ]);
  terminal.print([terminal.paint("cyan", sha256), ...lines].join("\n    "));
}

export default defineCommand({
  summary: "Show where a patch or resource is, and what it applies to",
  arguments: "HASH",
  description: "HASH is the start of its checksum, as the `patches=` of a spec shows it.",
  options: jsonOption,
  examples: ["tspack resource show 3877ab5"],
  async run({ positionals: [start], options }, context) {
    const matches = [...(await filesByChecksum(context))].filter(([sha256]) =>
      sha256.startsWith(start.toLowerCase()),
    );
    if (matches.length === 0) {
      throw new TspackError("UNKNOWN_RESOURCE", `There is no such resource: ${start}.`, {
        hint: "`tspack resource list` lists them.",
      });
    }
    if (matches.length > 1) {
      const lines = [
        `The hash prefix ${start} is ambiguous. It starts:`,
        ...matches.slice(0, 20).map(([sha256]) => sha256),
      ];
      throw new TspackError("AMBIGUOUS_HASH", lines.join("\n  "), { hint: "Give more of it." });
    }
    if (options.json) context.terminal.printJson(matches[0][1]);
    else printResource(context, ...matches[0]);
  },
});
