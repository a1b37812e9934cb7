/* The variables through which a GitLab project steers `ci generate`, and that in turn its jobs. */
import type { Variables } from "../shell/modification.ts";

export type PipelineType = "COPY_ONLY" | "PROTECTED_BRANCH" | "PULL_REQUEST";

/** The folders below the artifacts root. */
export const ARTIFACT_FOLDERS = {
  environment: "concrete_environment",
  logs: "logs",
  reproduction: "reproduction",
  tests: "tests",
  userData: "user_data",
} as const;

export const DEFAULT_ARTIFACTS_ROOT = "jobs_scratch_dir";
export const DESTINATION_MIRROR = "buildcache-destination";

/** Projects write "spack_pull_request", and generated pipelines "PULL_REQUEST". */
export function pipelineTypeOf({ SPACK_PIPELINE_TYPE }: Variables): PipelineType | undefined {
  const name = SPACK_PIPELINE_TYPE?.replace(/^spack_/, "").toUpperCase();
  return (["COPY_ONLY", "PROTECTED_BRANCH", "PULL_REQUEST"] as const).find((type) => type === name);
}

/** Nothing if the variable is not set. */
export const switchOf = (value: string | undefined): boolean | undefined =>
  value ? value.toLowerCase() === "true" : undefined;

/** Sites' scripts compare with Python's spelling. */
export const switchText = (value: boolean): string => (value ? "True" : "False");
