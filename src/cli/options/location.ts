import type { OptionDefinitions } from "../parser/command.ts";
import { firstOption } from "./first.ts";

export const locationOptions = {
  "install-dir": { type: "boolean", short: "i", help: "The prefix of an installed package" },
  "package-dir": { type: "boolean", short: "p", help: "The folder of a package's recipe" },
  "stage-dir": { type: "boolean", short: "s", help: "The stage in which a spec is built" },
  "source-dir": { type: "boolean", short: "c", help: "The sources in that stage (the default)" },
  "build-dir": { type: "boolean", short: "b", help: "The build folder in that stage" },
  stages: { type: "boolean", short: "S", help: "The folder of all stages" },
  repo: {
    type: "boolean",
    short: "P",
    joinsArgument: true,
    aliases: ["packages"],
    help: "The repository named, or the first",
  },
  "spack-root": {
    type: "boolean",
    short: "r",
    help: "tspack's own files, with share/spack/setup-env.sh",
  },
  "module-dir": {
    type: "boolean",
    short: "m",
    help: "The `spack` module that Python recipes import",
  },
  env: {
    type: "boolean",
    short: "e",
    joinsArgument: true,
    help: "The folder of the environment named, or the active one",
  },
  view: {
    type: "boolean",
    short: "v",
    joinsArgument: true,
    help: "The active environment's view of that name, or its default",
  },

  ...firstOption,
} as const satisfies OptionDefinitions;
