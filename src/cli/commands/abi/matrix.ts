import { resolve } from "node:path";
import { heatMap } from "../../../abi/heat-map.ts";
import { computeMatrix, type AbiMatrix } from "../../../abi/matrix.ts";
import { specsFromArguments } from "../../../operations/concretize/parse-request.ts";
import { monitoredMatrix } from "../../../operations/monitor/monitored.ts";
import { checkSettingsOf, matrixAxes, oneSpec } from "../../../operations/query/abi-pairings.ts";
import { writeFileAtomic } from "../../../system/atomic-file.ts";
import { usageError } from "../../../system/errors.ts";
import type { Paint } from "../../../system/paint.ts";
import { requireAtMostOne } from "../../../system/require-at-most-one.ts";
import { jsonOption } from "../../options/json.ts";
import { monitorOptions } from "../../options/monitor.ts";
import { matrixCsv, matrixTable } from "../../output/abi-matrix.ts";
import { defineCommand, type CommandContext } from "../../parser/command.ts";

const MATRIX_FORMATS: Readonly<Record<string, (matrix: AbiMatrix, paint: Paint) => string>> = {
  table: matrixTable,
  csv: matrixCsv,
  json: (matrix) => `${JSON.stringify(matrix)}\n`,
  html: heatMap,
};

function writeMatrix(
  { terminal, workingDirectory }: CommandContext,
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

export default defineCommand({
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
      const result = await computeMatrix(pairings, replacements, checkSettingsOf(context));
      writeMatrix(context, result, options.json ? "json" : options.format, options.output);
      return result;
    });
  },
});
