import { TspackError } from "../../system/errors.ts";
import { check } from "../buildcache/check.ts";
import { keys } from "../buildcache/keys.ts";
import { download, prune, sync } from "../buildcache/maintain.ts";
import { push } from "../buildcache/push.ts";
import { install, list } from "../buildcache/query.ts";
import { updateIndex } from "../buildcache/update-index.ts";
import { defineCommand, defineGroup, type Command } from "../command.ts";

function unsupported(name: string, hint: string): Command {
  return defineCommand({
    summary: "Not supported",
    arguments: "[ARGUMENT...]",
    run() {
      throw new TspackError("UNSUPPORTED", `tspack does not support \`buildcache ${name}\`.`, {
        hint,
      });
    },
  });
}

export default defineGroup({
  summary: "Share built packages through build caches",
  group: "Share",
  subcommands: {
    push,
    install,
    list,
    keys,
    "update-index": updateIndex,
    check,
    sync,
    download,
    prune,
    "check-index": unsupported(
      "check-index",
      "`tspack buildcache prune --dry-run` lists what is incomplete.",
    ),
    migrate: unsupported(
      "migrate",
      "Layout 2 is read as it is. To convert it, install its packages and push them.",
    ),
    "save-specfile": unsupported("save-specfile", "`tspack spec --json SPEC` prints a spec file."),
  },
});
