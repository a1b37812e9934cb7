import { defineGroup } from "../parser/command.ts";

export default defineGroup({
  summary: "Predict from the binaries whether one library can replace another",
  group: "Find and use",
  subcommands: {
    check: () => import("./abi/check.ts"),
    matrix: () => import("./abi/matrix.ts"),
  },
});
