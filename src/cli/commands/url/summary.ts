import { judgedUrls } from "../../../operations/packaging/urls.ts";
import { jsonOption } from "../../options/json.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Count how many of the recipes' addresses give their name and version",
  options: jsonOption,
  async run({ options }, context) {
    const { terminal } = context;
    const urls = await judgedUrls(context);
    const total = urls.length;
    const names = urls.filter(({ nameIsRight }) => nameIsRight).length;
    const versions = urls.filter(({ versionIsRight }) => versionIsRight).length;
    if (options.json) return terminal.printJson({ total, names, versions });
    const share = (count: number): string =>
      `${count}/${total} (${((100 * count) / (total || 1)).toFixed(2)}%)`;
    terminal.print(`    Total URLs found:          ${total}`);
    terminal.print(`    Names correctly parsed:    ${share(names)}`);
    terminal.print(`    Versions correctly parsed: ${share(versions)}`);
  },
});
