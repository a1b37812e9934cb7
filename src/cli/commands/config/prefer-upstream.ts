import { usageError } from "../../../system/errors.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Not supported",
  hidden: true,
  options: { local: { type: "boolean", help: "Take the preferences from the local store" } },
  run() {
    throw usageError(
      "tspack does not support Spack's `config prefer-upstream`.",
      "It reuses what upstreams have installed unless you pass --fresh.",
    );
  },
});
