import { install } from "../../../operations/install/install.ts";
import { selectCached } from "../../../operations/share/search-caches.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Install packages from the build caches, without solving",
  arguments: "SPEC...",
  options: {
    force: { type: "boolean", short: "f", help: "Replace what is installed" },
    multiple: { type: "boolean", short: "m", help: "Install every package that matches" },
    unsigned: {
      type: "boolean",
      short: "u",
      help: "Accept binaries that no trusted key has signed",
    },
    otherarch: {
      type: "boolean",
      short: "o",
      help: "Include those for other systems and processors",
    },
  },
  changes: true,
  async run({ options, positionals }, context) {
    const roots = await selectCached(context, positionals, options);
    const caches = { package: "only", dependencies: "only" } as const;
    await install(context, { roots, caches, unsigned: options.unsigned, overwrite: options.force });
  },
});
