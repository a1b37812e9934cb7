import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { JobFolder } from "../../install/slurm/job-folder.ts";
import type { JobRequest } from "../../operations/install/slurm/job-request.ts";
import { runJob } from "../../operations/install/slurm/run-job.ts";
import { usageError } from "../../system/errors.ts";
import { defineCommand } from "../parser/command.ts";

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
    // The folder that the command was typed in may be gone, or be on the login node alone.
    const { workingDirectory } = request.invocation;
    process.chdir(existsSync(workingDirectory) ? workingDirectory : "/");
    return runJob(context, id, folder, request);
  },
});
