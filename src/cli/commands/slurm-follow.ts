import { text } from "node:stream/consumers";
import { followJobs } from "../../operations/monitor/follow-jobs.ts";
import type { Handover } from "../../operations/monitor/start-follower.ts";
import { usageError } from "../../system/errors.ts";
import { defineCommand } from "../parser/command.ts";

export default defineCommand({
  summary: "Report to a monitor the jobs that an install has left to Slurm",
  group: "Administer",
  hidden: true,
  description: "`install --detach --monitor` starts this, and names the jobs on standard input.",
  async run(_, context) {
    const input = process.stdin.isTTY ? "" : await text(process.stdin);
    if (!input.startsWith('{"invocation":'))
      throw usageError("No jobs were handed over.", "`tspack install --detach --monitor` does so.");
    return followJobs(context, JSON.parse(input) as Handover);
  },
});
