import type { Repositories } from "../../repo/repositories.ts";
import { parseSpec, parseSpecArguments } from "../../spec/parse.ts";
import type { Spec } from "../../spec/spec.ts";
import { TspackError } from "../../system/errors.ts";
import { didYouMean } from "../../system/suggest.ts";
import { defineCommand } from "../command.ts";
import { jsonOption } from "../json-option.ts";
import { reposOf } from "../parts/repos.ts";
import { printNames } from "../queries/print.ts";

/** Each provider, under each condition on which it provides the virtual. */
function providingSpecs(repos: Repositories, virtual: Spec): string[] {
  const { name = "" } = virtual;
  const providers = repos.providersOf(name);
  if (providers.length === 0) {
    const advice = repos.has(name)
      ? `It is a package: see \`tspack info ${name}\`.`
      : (didYouMean(name, repos.virtualNames()) ?? repos.unknownPackageHint);
    throw new TspackError(
      "NOT_VIRTUAL",
      `${name || virtual.toString()} is not a virtual package.`,
      {
        hint: [advice, "`tspack providers` lists the virtual packages."].filter(Boolean).join("\n"),
      },
    );
  }
  const specs = providers.flatMap((provider) =>
    (repos.metadata(provider)?.provides ?? [])
      .filter(
        ({ spec }) =>
          parseSpec(spec).name === name && parseSpec(spec).versions.intersects(virtual.versions),
      )
      .map(({ when }) => parseSpec(when).with({ name: provider }).toString()),
  );
  return [...new Set(specs)];
}

export default defineCommand({
  summary: "List the packages that provide a virtual package",
  group: "Recipes",
  arguments: "[VIRTUAL...]",
  description: "Without an argument, lists the virtual packages.",
  options: jsonOption,
  examples: ["tspack providers blas", "tspack providers mpi@3:"],
  async run({ positionals, options }, context) {
    const { terminal } = context;
    const virtuals = parseSpecArguments([...positionals]);
    const repos = await reposOf(context);
    const groups =
      virtuals.length === 0
        ? [{ title: "Virtual packages", items: repos.virtualNames() }]
        : virtuals.map((virtual) => ({
            title: virtual.toString(),
            items: providingSpecs(repos, virtual),
          }));
    if (options.json) {
      const byVirtual = Object.fromEntries(groups.map(({ title, items }) => [title, items]));
      return terminal.printJson(virtuals.length === 0 ? groups[0].items : byVirtual);
    }
    groups.forEach(({ title, items }, position) => {
      if (position > 0) terminal.print();
      if (!terminal.outputIsTerminal) return printNames(terminal, items);
      terminal.print(terminal.paint("bold", `${title}:`));
      printNames(terminal, items, 4);
    });
  },
});
