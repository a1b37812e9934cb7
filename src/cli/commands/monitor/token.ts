import { defineGroup } from "../../parser/command.ts";

export default defineGroup({
  summary: "Manage the tokens that may write to this machine's monitor",
  subcommands: {
    create: () => import("./token/create.ts"),
    list: () => import("./token/list.ts"),
    revoke: () => import("./token/revoke.ts"),
  },
});
