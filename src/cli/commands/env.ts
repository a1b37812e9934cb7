import { defineGroup } from "../parser/command.ts";

export default defineGroup({
  summary: "Make, activate and manage environments",
  group: "Environments",
  description: "An environment is a spack.yaml that lists specs, and a spack.lock that pins them.",
  subcommands: {
    create: () => import("./env/create.ts"),
    activate: () => import("./env/activate.ts"),
    deactivate: () => import("./env/deactivate.ts"),
    status: () => import("./env/status.ts"),
    list: () => import("./env/list.ts"),
    rename: () => import("./env/rename.ts"),
    remove: () => import("./env/remove.ts"),
    track: () => import("./env/track.ts"),
    untrack: () => import("./env/untrack.ts"),
    view: () => import("./env/view.ts"),
    loads: () => import("./env/loads.ts"),
    module: () => import("./env/module.ts"),
    history: () => import("./env/history.ts"),
    rollback: () => import("./env/rollback.ts"),
    update: () => import("./env/update.ts"),
    revert: () => import("./env/revert.ts"),
    depfile: () => import("./env/depfile.ts"),
  },
});
