import { spider } from "../../../operations/packaging/urls.ts";
import { guessName } from "../../../packaging/guess-name.ts";
import { templateOfUrl, versionInUrl } from "../../../recipe/url-version.ts";
import { TspackError } from "../../../system/errors.ts";
import { withoutCredentials } from "../../../system/public-url.ts";
import { jsonOption } from "../../options/json.ts";
import { defineCommand } from "../../parser/command.ts";

const SAMPLE_VERSION = "9.9.9b";

export default defineCommand({
  summary: "Show the name and the version that an address stands for",
  arguments: "URL",
  options: {
    spider: { type: "boolean", short: "s", help: "Look on its site for other versions" },
    ...jsonOption,
  },
  examples: ["tspack url parse https://example.org/tool-1.0.tar.gz"],
  async run({ positionals: [given], options }, context) {
    const { terminal } = context;
    const url = withoutCredentials(given);
    const version = versionInUrl(url);
    if (version === undefined) {
      throw new TspackError("NO_VERSION", `Cannot find a version in ${url}.`, {
        hint: "In a recipe, give each version a `url` of its own.",
      });
    }
    const name = guessName(url, version) ?? null;
    const template = templateOfUrl(url, version);
    const versions = options.spider ? await spider(context, given) : undefined;
    if (options.json) return terminal.printJson({ url, name, version, template, versions });
    terminal.status(`Parsing URL: ${url}`);
    terminal.status("Detected:");
    terminal.print(`    name:    ${name ?? "(none)"}\n    version: ${version}`);
    terminal.status(`Substituting version ${SAMPLE_VERSION}:`);
    terminal.print(`    ${template.replaceAll("{version}", SAMPLE_VERSION)}`);
    if (!versions?.length) return;
    terminal.status("Spidering for versions:");
    const width = Math.max(...versions.map((each) => each.version.length));
    for (const each of versions.toReversed())
      terminal.print(`${each.version.padEnd(width)}  ${each.url}`);
  },
});
