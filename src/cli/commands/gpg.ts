import { defineGroup } from "../parser/command.ts";

export default defineGroup({
  summary: "Manage the keys that sign and verify binaries",
  group: "Share",
  examples: [
    'tspack gpg create "Site builder" builder@example.org --export builder.pub',
    "tspack gpg trust builder.pub",
  ],
  subcommands: {
    create: () => import("./gpg/create.ts"),
    trust: () => import("./gpg/trust.ts"),
    untrust: () => import("./gpg/untrust.ts"),
    list: () => import("./gpg/list.ts"),
    export: () => import("./gpg/export.ts"),
    publish: () => import("./gpg/publish.ts"),
    init: () => import("./gpg/init.ts"),
  },
});
