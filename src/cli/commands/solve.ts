import { specCommand } from "./spec.ts";

export default specCommand(
  {
    summary: "Like spec, with what the answer costs by each criterion",
    examples: ["tspack solve hdf5"],
  },
  "opt,solutions",
);
