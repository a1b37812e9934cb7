import { defineGroup } from "../command.ts";
import { activate, deactivate } from "../environment/activate.ts";
import { depfile, revert, status, update, view } from "../environment/maintain.ts";
import { create, list, remove, rename, track, untrack } from "../environment/manage.ts";
import { loads } from "../modules/env-loads.ts";

export default defineGroup({
  summary: "Make, activate and manage environments",
  group: "Environments",
  description: "An environment is a spack.yaml that lists specs, and a spack.lock that pins them.",
  subcommands: {
    create,
    activate,
    deactivate,
    status,
    list,
    rename,
    remove,
    track,
    untrack,
    view,
    loads,
    update,
    revert,
    depfile,
  },
});
