import { configOf } from "../../../context/config.ts";
import { compilerJson, compilerMark, knownCompilers } from "../../../context/known-compilers.ts";
import { microarchitecture } from "../../../spec/targets.ts";
import { scopeOption } from "../../options/config.ts";
import { jsonOption } from "../../options/json.ts";
import { formatColumns } from "../../output/columns.ts";
import { defineCommand } from "../../parser/command.ts";

export const compilerListOptions = {
  ...scopeOption,
  ...jsonOption,
  remote: { type: "boolean", help: "Include those in build caches" },
} as const;

export default defineCommand({
  aliases: ["ls"],
  summary: "List the compilers that builds can use",
  options: compilerListOptions,
  examples: ["tspack compilers"],
  async run({ options }, context) {
    const { terminal } = context;
    const compilers = await knownCompilers(context, options);
    if (options.json) return terminal.printJson(compilers.map(compilerJson));
    if (compilers.length === 0)
      return terminal.note("No compilers are configured. `tspack compiler find` looks for some.");
    if (!terminal.outputIsTerminal)
      return terminal.print(compilers.map(({ label }) => label).join("\n"));

    const host = configOf(context).inputs.host();
    const groups = new Map<string, string[]>();
    for (const compiler of compilers) {
      const { label, spec } = compiler;
      const target = spec.target ?? microarchitecture(host.target)?.family;
      const heading = `${terminal.paint("green", spec.name ?? "")} ${spec.os ?? host.os}-${target}`;
      groups.set(heading, [`${compilerMark(compiler)}  ${label}`, ...(groups.get(heading) ?? [])]);
    }
    terminal.status("Available compilers");
    const blocks = [...groups].map(([heading, labels]) =>
      [`-- ${heading} --`, ...formatColumns(labels, terminal.columns)].join("\n"),
    );
    terminal.print(blocks.join("\n\n"));
  },
});
