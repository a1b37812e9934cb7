import { existsSync } from "node:fs";
import { locate } from "../../operations/query/locate.ts";
import { quote } from "../../shell/quote.ts";
import { TspackError } from "../../system/errors.ts";
import { locationOptions } from "../options/location.ts";
import { shellOutputOf } from "../output/shell-output.ts";
import { defineCommand } from "../parser/command.ts";

export default defineCommand({
  summary: "Go to the folder that `location` prints",
  group: "Find and use",
  arguments: "[SPEC...]",
  options: locationOptions,
  examples: ["tspack cd -i glog"],
  async run({ options, positionals }, context) {
    const output = shellOutputOf(context, {}, "cd", 'cd "$(tspack location -i SPEC)"');
    const directory = await locate(context, options, positionals);
    if (!existsSync(directory)) {
      throw new TspackError("NO_DIRECTORY", `${directory} does not exist.`, {
        hint: "`tspack stage` makes a stage, and `tspack install --keep-stage` keeps one.",
      });
    }
    output.send(`cd ${quote(directory, output.shell)};\n`);
  },
});
