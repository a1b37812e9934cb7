import type { Verdict } from "../../../abi/prediction.ts";
import { checkReplacement } from "../../../operations/query/abi-pairings.ts";
import { usageError } from "../../../system/errors.ts";
import { jsonOption } from "../../options/json.ts";
import { printPrediction } from "../../output/abi-prediction.ts";
import { defineCommand } from "../../parser/command.ts";

const EXIT_STATUS: Readonly<Record<Verdict, number>> = { safe: 0, unsafe: 1, unknown: 3 };

export default defineCommand({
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
    const { prediction, ...packages } = await checkReplacement(context, positionals, options.with);
    const subject = `${packages.replacement.label} in place of ${packages.original.label}, for ${packages.consumer?.label ?? "any consumer"}`;
    if (options.json) context.terminal.printJson({ ...prediction, ...packages });
    else printPrediction(context.terminal, prediction, subject);
    return EXIT_STATUS[prediction.verdict];
  },
});
