import { microarchitecture } from "../../spec/targets.ts";
import { formatColumns } from "../columns.ts";
import { defineCommand } from "../command.ts";
import { jsonOption } from "../json-option.ts";
import { configOf } from "../parts/config.ts";
import { compilerJson, compilerMark, knownCompilers } from "./known-compilers.ts";
import { scopeOption } from "./options.ts";

export const compilerListOptions = {
  ...scopeOption,
  ...jsonOption,
  remote: { type: "boolean", help: "Include those in build caches" },
} as const;

export const listCompilers = defineCommand({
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

    const host = configOf(context).surroundings.host();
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
