import type { RemoteInclude } from "../../config/surroundings.ts";
import { usageError } from "../../system/errors.ts";
import { defineCommand, defineGroup } from "../command.ts";
import { add, change, edit, remove } from "../config/modify.ts";
import { scopeOption } from "../config/options.ts";
import { scopes } from "../config/scopes.ts";
import { blame, get, list } from "../config/show.ts";
import { revert, update } from "../config/update.ts";

const fetchIncludeCommand = defineCommand({
  hidden: true,
  summary: "Download one include (tspack runs this itself)",
  async run(_invocation, { variables, options }) {
    if (!variables.TSPACK_INCLUDE)
      throw usageError(
        "Includes are fetched when they are first needed.",
        "Run any other command.",
      );
    const { fetchInclude } = await import("../../config/fetch-include.ts");
    await fetchInclude(JSON.parse(variables.TSPACK_INCLUDE) as RemoteInclude, {
      variables,
      insecure: options.insecure,
    });
  },
});

const preferUpstream = defineCommand({
  summary: "Not supported",
  hidden: true,
  options: { local: { type: "boolean", help: "Take the preferences from the local store" } },
  run() {
    throw usageError(
      "tspack does not support Spack's `config prefer-upstream`.",
      "It reuses what upstreams have installed unless you pass --fresh.",
    );
  },
});

export default defineGroup({
  summary: "Show and change settings",
  group: "Configure",
  options: scopeOption,
  subcommands: {
    get,
    blame,
    add,
    remove,
    change,
    edit,
    list,
    scopes,
    update,
    revert,
    "prefer-upstream": preferUpstream,
    "fetch-include": fetchIncludeCommand,
  },
});
