import { FINDINGS, findingText } from "../../../operations/query/debug-report.ts";
import { jsonOption } from "../../options/json.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Print the facts that a bug report needs, as Markdown",
  options: jsonOption,
  examples: ["tspack debug report"],
  async run({ options }, context) {
    const { terminal } = context;
    const values = await Promise.all(FINDINGS.map((finding) => findingText(finding, context)));
    if (options.json)
      terminal.printJson(Object.fromEntries(FINDINGS.map(({ key }, at) => [key, values[at]])));
    else FINDINGS.forEach(({ title }, at) => terminal.print(`* **${title}:** ${values[at]}`));
  },
});
