import { resolve } from "node:path";
import { checkSwap, type CheckSetting } from "../../abi/check-swap.ts";
import { computeMatrix, describePackage, type AbiMatrix } from "../../abi/matrix.ts";
import type { Verdict } from "../../abi/prediction.ts";
import { writeFileAtomic } from "../../system/atomic-file.ts";
import { usageError } from "../../system/errors.ts";
import { heatMap } from "../abi/heat-map.ts";
import { matrixCsv, matrixTable } from "../abi/matrix-text.ts";
import { printPrediction } from "../abi/report.ts";
import { matrixAxes, oneSpec, pairingsOf, wholeStore } from "../abi/select.ts";
import { defineCommand, defineGroup } from "../command.ts";
import type { Context } from "../context.ts";
import { requireAtMostOne } from "../exclusive-options.ts";
import { jsonOption } from "../json-option.ts";
import { monitoredMatrix, monitorOptions } from "../monitor/options.ts";
import { storeOf } from "../parts/store.ts";
import { selectInstalled } from "../select-installed.ts";
import { specsFromArguments } from "../spec-arguments.ts";
import type { Paint } from "../terminal.ts";

const EXIT_STATUS: Readonly<Record<Verdict, number>> = { safe: 0, unsafe: 1, unknown: 3 };

const MATRIX_FORMATS: Readonly<Record<string, (matrix: AbiMatrix, paint: Paint) => string>> = {
  table: matrixTable,
  csv: matrixCsv,
  json: (matrix) => `${JSON.stringify(matrix)}\n`,
  html: heatMap,
};

const settingOf = (context: Context): CheckSetting => ({
  prefixOf: (node) => storeOf(context).prefixOf(node),
  variables: context.variables,
});

function writeMatrix(
  { terminal, workingDirectory }: Context,
  matrix: AbiMatrix,
  format: string | undefined,
  output: string | undefined,
): void {
  const render = MATRIX_FORMATS[format ?? /\.(csv|json|html)$/.exec(output ?? "")?.[1] ?? "table"];
  if (output === undefined) return terminal.write(render(matrix, terminal.paint));
  const path = resolve(workingDirectory, output);
  writeFileAtomic(
    path,
    render(matrix, (_style, text) => text),
  );
  terminal.status(`Wrote ${path}`);
}

const check = defineCommand({
  summary: "Predict whether a package would work with another build of a library",
  description: "The exit status is 0 for safe, 1 for unsafe and 3 for unknown.",
  arguments: "SPEC...",
  examples: ["tspack abi check hdf5 --with zlib@1.3", "tspack abi check zlib@1.2 --with zlib@1.3"],
  options: {
    with: { type: "string", value: "SPEC", help: "The installed replacement" },
    ...jsonOption,
  },
  async run({ options, positionals }, context) {
    if (options.with === undefined)
      throw usageError(
        "Name the replacement with --with.",
        "Usage: tspack abi check SPEC --with SPEC",
      );
    const wanted = oneSpec(context, [options.with], "replacement");
    const node = await selectInstalled(context, oneSpec(context, positionals, "consumer"));
    const replacement = await selectInstalled(wholeStore(context), wanted);
    const [{ consumer, original }] = await pairingsOf(context, [node], [replacement]);
    const prediction = await checkSwap({ consumer, original, replacement }, settingOf(context));
    const packages = {
      consumer: consumer ? describePackage(consumer) : null,
      original: describePackage(original),
      replacement: describePackage(replacement),
    };
    const subject = `${packages.replacement.label} in place of ${packages.original.label}, for ${packages.consumer?.label ?? "any consumer"}`;
    if (options.json) context.terminal.printJson({ ...prediction, ...packages });
    else printPrediction(context.terminal, prediction, subject);
    return EXIT_STATUS[prediction.verdict];
  },
});

const matrix = defineCommand({
  summary: "Check each installed consumer against each installed build of a library",
  description:
    "Without --with, the last spec is the library. Without consumers, its dependents are taken.",
  arguments: "[SPEC...]",
  examples: ["tspack abi matrix zlib", "tspack abi matrix hdf5 --with mpi -o matrix.html"],
  options: {
    with: { type: "string", value: "SPEC", help: "The library, whose builds are the columns" },
    format: {
      type: "string",
      choices: Object.keys(MATRIX_FORMATS),
      help: "By default that of the output file's extension, or else a table",
    },
    ...jsonOption,
    output: { type: "string", short: "o", value: "FILE", help: "Write to this file" },
    ...monitorOptions,
  },
  async run({ options, positionals }, context) {
    requireAtMostOne(options, ["format", "json"]);

    const specs = specsFromArguments(context, positionals);
    const library =
      options.with === undefined ? specs.pop() : oneSpec(context, [options.with], "library");
    if (!library)
      throw usageError("Name a library.", "For example: tspack abi matrix hdf5 --with zlib");
    const { pairings, replacements } = await matrixAxes(context, specs, library);
    await monitoredMatrix(context, options, async () => {
      const result = await computeMatrix(pairings, replacements, settingOf(context));
      writeMatrix(context, result, options.json ? "json" : options.format, options.output);
      return result;
    });
  },
});

export default defineGroup({
  summary: "Predict from the binaries whether one library can replace another",
  group: "Find and use",
  subcommands: { check, matrix },
});
