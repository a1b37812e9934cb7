import { changeEnvironment, requireEnvironment } from "../../context/environment.ts";
import { ROOT_LIST } from "../../environment/edit-specs.ts";
import { addSpecs, requirePackages } from "../../operations/environment/add-specs.ts";
import { parseSpecArguments } from "../../spec/parse.ts";
import { listOption } from "../options/environment.ts";
import { defineCommand } from "../parser/command.ts";

export default defineCommand({
  summary: "Add specs to the environment",
  group: "Environments",
  arguments: "SPEC...",
  description: "It changes only spack.yaml. `install` then solves and builds what is new.",
  options: listOption,
  examples: ["tspack add hdf5+mpi cmake@3.27:"],
  changes: true,
  async run({ options: { listName: list = ROOT_LIST }, positionals }, context) {
    const environment = requireEnvironment(context, "add");
    const specs = parseSpecArguments(positionals);
    if (list === ROOT_LIST) await requirePackages(context, specs);
    await changeEnvironment(context, environment, () =>
      addSpecs(context, environment, specs, list),
    );
  },
});
