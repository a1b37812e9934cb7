import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { JobFolder } from "../../install/slurm/job-folder.ts";
import { usageError } from "../../system/errors.ts";
import { defineCommand } from "../command.ts";
import type { JobRequest } from "../slurm/job-request.ts";
import { runJob } from "../slurm/run-job.ts";

export default defineCommand({
  summary: "Install one package on a compute node, for `install --executor slurm`",
  group: "Administer",
  hidden: true,
  arguments: "DIR",
  description: "Each job that tspack submits runs this, with the folder that was prepared for it.",
  run({ positionals: [path] }, context) {
    const folder = new JobFolder(resolve(context.workingDirectory, path));
    const id = context.variables.SLURM_JOB_ID;
    if (!id || !existsSync(folder.requestPath)) {
      throw usageError(
        id ? `${folder.path} holds no request for a job.` : "This is not a Slurm job.",
        "`tspack install --executor slurm` prepares and submits the jobs.",
      );
    }
    const request = JSON.parse(readFileSync(folder.requestPath, "utf8")) as JobRequest;
    return runJob(context, id, folder, request);
  },
});
