import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { backupOf, revertFile } from "../../../config/update.ts";
import { withManifestLock } from "../../../context/config-lock.ts";
import { TspackError } from "../../../system/errors.ts";
import { yesOption } from "../../options/yes.ts";
import { defineCommand } from "../../parser/command.ts";
import { manifestNamed } from "./update.ts";

export default defineCommand({
  summary: "Put back the manifest that `env update` replaced",
  arguments: "[ENV]",
  options: yesOption,
  async run({ options, positionals }, context) {
    const { terminal } = context;
    const { file } = manifestNamed(context, positionals.at(0));
    if (!existsSync(backupOf(file)))
      throw new TspackError("NO_BACKUP", `There is no ${backupOf(file)} to put back.`, {
        hint: "Only `tspack env update` makes one.",
      });
    if (!options.yesToAll && !(await terminal.confirm(`Replace ${file}, with any later changes?`)))
      return 1;
    await withManifestLock(context, dirname(file), () => revertFile(file));
    terminal.status(`Restored ${file}`);
  },
});
