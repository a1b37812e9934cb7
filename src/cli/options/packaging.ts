import { DEFAULT_JOBS } from "../../operations/packaging/recipe-access.ts";
import type { OptionDefinitions } from "../parser/command.ts";
import { noChecksumOption } from "./build.ts";
import { concretizerOptions } from "./concretizer.ts";

export const repositoryOptions = {
  repo: { type: "string", short: "r", value: "DIR", help: "Use the repository in this folder" },
  namespace: { type: "string", short: "N", help: "Use the repository that has this namespace" },
} as const satisfies OptionDefinitions;

export const releaseOptions = {
  batch: { type: "boolean", short: "b", help: "Take every version found, without asking" },
  "keep-stage": { type: "boolean", help: "Keep the downloads" },
} as const satisfies OptionDefinitions;

export const downloadJobsOption = {
  jobs: {
    type: "integer",
    minimum: 1,
    short: "j",
    value: "N",
    help: `Make N requests at once (${DEFAULT_JOBS})`,
  },
} as const satisfies OptionDefinitions;

export const stagingOptions = {
  ...noChecksumOption,
  ...concretizerOptions,
} as const satisfies OptionDefinitions;
