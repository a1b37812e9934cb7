import { defineGroup } from "../command.ts";
import { serve } from "../monitor/serve.ts";
import { token } from "../monitor/token.ts";
import { upload } from "../monitor/upload.ts";

export default defineGroup({
  summary: "Run a server that collects builds, failures and analyzer results",
  group: "Administer",
  examples: ["tspack monitor serve", "tspack install --monitor --monitor-tags nightly glog"],
  subcommands: { serve, token, upload },
});
