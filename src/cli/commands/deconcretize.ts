import { deconcretize, rootsToDeconcretize } from "../../operations/environment/deconcretize.ts";
import { listed } from "../../operations/query/find.ts";
import { countOf } from "../../system/count-of.ts";
import { yesOption } from "../options/yes.ts";
import { formatListing } from "../output/package-listing.ts";
import { defineCommand } from "../parser/command.ts";

export default defineCommand({
  summary: "Take roots out of spack.lock, so that they are solved again",
  group: "Environments",
  arguments: "[SPEC...]",
  description: "It takes each root that is, or depends on, a match. spack.yaml stays as it is.",
  examples: ["tspack -e . deconcretize openmpi"],
  options: {
    root: { type: "boolean", help: "Match only the roots themselves" },
    all: { type: "boolean", short: "a", help: "Take every match; without a spec, every root" },
    ...yesOption,
  },
  changes: true,
  async run({ options, positionals }, context) {
    const { terminal } = context;
    const roots = await rootsToDeconcretize(context, positionals, options);
    if (roots.size === 0) return;
    const count = countOf(roots.size, "root");
    if (!options.yesToAll) {
      terminal.write(
        formatListing([...roots].map(listed), { hashLength: 7, indent: 4, paint: terminal.paint }),
      );
      if (!(await terminal.confirm(`Deconcretize ${count}?`)))
        return terminal.status("Nothing was changed");
    }
    await deconcretize(context, roots);
  },
});
