import { entriesOf } from "../../config/yaml/tree.ts";
import { changeEnvironment, requireEnvironment } from "../../context/environment.ts";
import { developedAt, rewriteNodes } from "../../environment/rewrite-nodes.ts";
import { specsFromArguments } from "../../operations/concretize/parse-request.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { didYouMean } from "../../system/suggest.ts";
import { keepLockedOption } from "../options/environment.ts";
import { defineCommand } from "../parser/command.ts";

export default defineCommand({
  summary: "Build a package from its recipe's sources again",
  group: "Environments",
  arguments: "[SPEC...]",
  description: "Your folder stays as it is.",
  examples: ["tspack -e . undevelop hdf5"],
  options: {
    all: { type: "boolean", short: "a", help: "Every developed package" },
    ...keepLockedOption,
  },
  async run({ options, positionals }, context) {
    const environment = requireEnvironment(context, "undevelop");
    const { config } = environment;
    if (options.all === positionals.length > 0)
      throw usageError("Give either specs or --all.", "Usage: tspack undevelop [OPTIONS] SPEC...");
    await changeEnvironment(context, environment, () => {
      const developed = Object.keys(config.get("develop"));
      const names = options.all
        ? developed
        : specsFromArguments(context, positionals).map((spec) => spec.name ?? `${spec}`);
      for (const name of names.filter((one) => !developed.includes(one))) {
        throw new TspackError("NOT_DEVELOPED", `${name} is not being developed.`, {
          hint: didYouMean(name, developed) ?? "`tspack config get develop` lists those that are.",
        });
      }
      let { lockfile } = environment;
      for (const name of names) {
        for (const scope of config.scopes.filter((one) => name in config.getIn(one, "develop"))) {
          config.editSections(scope, "develop", (sections) => {
            sections.remove(["develop", name]);
            if (entriesOf(sections.node(["develop"])).length === 0) sections.remove(["develop"]);
          });
        }
        if (!options.noModifyConcreteSpecs)
          lockfile = rewriteNodes(lockfile, developedAt(name, undefined));
        context.terminal.status(`No longer developing ${name}`);
      }
      if (lockfile !== environment.lockfile) environment.saveLockfile(lockfile);
    });
  },
});
