import { checkIndex } from "../buildcache/check-index.ts";
import { check } from "../buildcache/check.ts";
import { keys } from "../buildcache/keys.ts";
import { download, prune, sync } from "../buildcache/maintain.ts";
import { push } from "../buildcache/push.ts";
import { install, list } from "../buildcache/query.ts";
import { saveSpecfile } from "../buildcache/save-specfile.ts";
import { updateIndex } from "../buildcache/update-index.ts";
import { defineGroup } from "../command.ts";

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
    "check-index": checkIndex,
    "save-specfile": saveSpecfile,
  },
});
