import { noChecksumOption } from "../options/build.ts";
import { defineGroup } from "../parser/command.ts";

export default defineGroup({
  summary: "Make source mirrors, and choose the mirrors and build caches to use",
  group: "Share",
  options: noChecksumOption,
  subcommands: {
    create: () => import("./mirror/create.ts"),
    add: () => import("./mirror/add.ts"),
    remove: () => import("./mirror/remove.ts"),
    set: () => import("./mirror/set.ts"),
    "set-url": () => import("./mirror/set-url.ts"),
    list: () => import("./mirror/list.ts"),
    destroy: () => import("./mirror/destroy.ts"),
  },
});
