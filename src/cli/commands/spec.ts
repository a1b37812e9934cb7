import { specCommand } from "../solve/spec-command.ts";

export default specCommand(
  {
    summary: "Show what would be installed for a spec",
    examples: ["tspack spec -l hdf5+fortran ^mpich", "tspack spec --json zlib > zlib.json"],
  },
  "solutions",
);
