import { defineGroup } from "../parser/command.ts";

export default defineGroup({
  summary: "Share built packages through build caches",
  group: "Share",
  subcommands: {
    push: () => import("./buildcache/push.ts"),
    install: () => import("./buildcache/install.ts"),
    list: () => import("./buildcache/list.ts"),
    keys: () => import("./buildcache/keys.ts"),
    "update-index": () => import("./buildcache/update-index.ts"),
    check: () => import("./buildcache/check.ts"),
    sync: () => import("./buildcache/sync.ts"),
    download: () => import("./buildcache/download.ts"),
    prune: () => import("./buildcache/prune.ts"),
    "check-index": () => import("./buildcache/check-index.ts"),
    "save-specfile": () => import("./buildcache/save-specfile.ts"),
  },
});
