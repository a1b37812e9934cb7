import { defineGroup } from "../parser/command.ts";

export default defineGroup({
  summary: "Run a server that collects builds, failures and analyzer results",
  group: "Administer",
  examples: ["tspack monitor serve", "tspack install --monitor --monitor-tags nightly glog"],
  subcommands: {
    serve: () => import("./monitor/serve.ts"),
    token: () => import("./monitor/token.ts"),
    upload: () => import("./monitor/upload.ts"),
  },
});
