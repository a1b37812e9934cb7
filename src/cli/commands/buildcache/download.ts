import { downloadPackage } from "../../../operations/share/sync.ts";
import { usageError } from "../../../system/errors.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Save a package's archive and spec file, named by their checksums",
  options: {
    spec: { type: "string", short: "s", value: "SPEC", help: "The package" },
    path: { type: "string", short: "p", value: "FOLDER", help: "Where to save them" },
  },
  async run({ options: { spec, path } }, context) {
    if (!spec || !path) throw usageError("Both --spec and --path are needed.");
    await downloadPackage(context, spec, path);
  },
});
