import { uploadReports } from "../../../operations/monitor/upload.ts";
import { addressOptions } from "../../options/monitor.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Send reports that were saved in files",
  description:
    "Without a path, it sends all in config:monitor_dir. Sending a report again changes nothing.",
  arguments: "[PATH...]",
  options: {
    ...addressOptions,
    delete: { type: "boolean", help: "Remove each file that the monitor has accepted" },
  },
  examples: ["tspack monitor upload --delete --monitor-host https://monitor.example"],
  async run({ options, positionals }, context) {
    return (await uploadReports(context, positionals, options)) ? 0 : 1;
  },
});
