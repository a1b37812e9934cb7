import { isUrl } from "../../../config/expand-path.ts";
import { configuredMirrors } from "../../../config/mirrors.ts";
import { configOf } from "../../../context/config.ts";
import { withoutCredentials } from "../../../system/public-url.ts";
import { scopeOption } from "../../options/config.ts";
import { jsonOption } from "../../options/json.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "List the mirrors in the order tried: [s] has sources, [b] binaries",
  aliases: ["ls"],
  options: { ...scopeOption, ...jsonOption },
  run({ options }, context) {
    const config = configOf(context);
    const scope = options.scope === undefined ? undefined : config.scopeNamed(options.scope);
    const mirrors = configuredMirrors(config, "fetch", scope);
    const forPushing = configuredMirrors(config, "push", scope);
    const shown = (url: string): string => (isUrl(url) ? withoutCredentials(url) : `file://${url}`);
    const rows = mirrors.map(({ name, url, source, binary }, index) => ({
      name,
      fetch: shown(url),
      push: shown(forPushing[index].url),
      source: source !== false,
      binary: binary !== false,
    }));
    if (options.json) return context.terminal.printJson(rows);
    if (rows.length === 0) return context.terminal.status("No mirrors configured.");
    const width = Math.max(...rows.map(({ name }) => name.length));
    for (const { name, fetch, push, source, binary } of rows) {
      const roles = `[${source ? "s" : " "}${binary ? "b" : " "}]`;
      const urls = fetch === push ? fetch : `fetch: ${fetch} push: ${push}`;
      context.terminal.print(`${name.padEnd(width)} ${roles} ${urls}`);
    }
  },
});
