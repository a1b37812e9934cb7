import { type Differences } from "../../../build/check-manifest.ts";
import { checkFiles, checkPackages, type Finding } from "../../../operations/administer/verify.ts";
import { formatSpec } from "../../../spec/format.ts";
import { countOf } from "../../../system/count-of.ts";
import { usageError } from "../../../system/errors.ts";
import { requireAtMostOne } from "../../../system/require-at-most-one.ts";
import { jsonOption } from "../../options/json.ts";
import { defineCommand, type CommandContext } from "../../parser/command.ts";

function show({ terminal }: CommandContext, { node, differences }: Finding): void {
  if (node) terminal.status(`In package ${formatSpec(node, "{name}/{hash:7}")}`);
  for (const [path, kinds] of Object.entries(differences)) {
    terminal.print(`${path} verification failed with error(s):`);
    for (const kind of kinds) terminal.print(`    ${kind}`);
  }
}

export default defineCommand({
  summary: "Find files that have changed since they were installed",
  arguments: "[SPEC...]",
  options: {
    all: { type: "boolean", short: "a", help: "Check every match; without a spec, every package" },
    local: { type: "boolean", short: "l", help: "Leave out upstream stores" },
    specs: { type: "boolean", short: "s", help: "The arguments are specs (the default)" },
    files: { type: "boolean", short: "f", help: "The arguments are files" },
    json: { ...jsonOption.json, short: "j" },
  },
  examples: ["tspack verify manifest --all", "tspack verify manifest --json zlib"],
  async run({ options, positionals }, context) {
    const { terminal } = context;
    requireAtMostOne(options, ["files", "specs"]);
    requireAtMostOne(options, ["files", "all"]);
    if (positionals.length === 0 && !options.all) {
      throw usageError("There is nothing to verify.", "Name specs or files, or add --all.");
    }
    const findings = options.files
      ? checkFiles(context, positionals)
      : checkPackages(context, positionals, options);
    const all: Differences = {};
    const counts = { checked: 0, failed: 0 };
    for await (const finding of findings) {
      counts.checked++;
      if (Object.keys(finding.differences).length === 0) continue;
      counts.failed++;
      if (options.json) Object.assign(all, finding.differences);
      else show(context, finding);
    }
    const checked = countOf(counts.checked, options.files ? "file" : "package");
    if (options.json) terminal.printJson(all);
    else if (counts.failed > 0) terminal.note(`${counts.failed} of ${checked} did not verify`);
    else terminal.note(`Verified ${checked}`);
    return counts.failed > 0 ? 1 : 0;
  },
});
