import { updateRepositories } from "../../../operations/configure/update-repository.ts";
import { scopeOption } from "../../options/config.ts";
import { revisionOptions } from "../../options/repo.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Clone git repositories, or bring them up to date",
  arguments: "[NAME...]",
  options: {
    ...revisionOptions,
    remote: { type: "string", short: "r", help: "The git remote to fetch from" },
    scope: {
      ...scopeOption.scope,
      help: "The config scope that records a new branch, tag or commit",
    },
  },
  examples: ["tspack repo update builtin", "tspack repo update builtin --tag v2026.06.0"],
  changes: true,
  async run({ positionals, options }, context) {
    await updateRepositories(context, positionals, options);
  },
});
