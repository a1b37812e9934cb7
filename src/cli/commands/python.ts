import { findPython } from "../../system/find-python.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import { defineCommand } from "../parser/command.ts";
import { runInForeground } from "../run-in-foreground.ts";
import { runPython } from "../run-python.ts";

export default defineCommand({
  summary: "Run a Python script or prompt that can import Spack's modules",
  group: "Administer",
  arguments: "[FILE] [ARGUMENT...]",
  stopsAtArgument: true,
  options: {
    command: { type: "string", short: "c", value: "CODE", help: "Run this code" },
    module: { type: "string", short: "m", value: "MODULE", help: "Run this module" },
    unbuffered: { type: "boolean", short: "u", help: "Do not buffer the output" },
    interpreter: {
      type: "string",
      short: "i",
      choices: ["python", "ipython"],
      help: "The prompt to start",
    },
    path: { type: "boolean", help: "Print the path of the interpreter" },
    version: { type: "boolean", short: "V", help: "Print the version of the interpreter" },
  },
  examples: [
    "tspack python report.py hdf5",
    "tspack python -c 'import spack.store; print(len(spack.store.STORE.db.query()))'",
  ],
  run({ options, positionals }, context) {
    const { variables, terminal } = context;
    if (options.path) return terminal.print(findPython(variables));
    if (options.version) return runInForeground([findPython(variables), "-V"], variables);
    requireAtMostOne(options, ["command", "module"]);
    const { command, module, interpreter, unbuffered } = options;
    const [kind, ...words] =
      command !== undefined
        ? (["code", command] as const)
        : module !== undefined || interpreter === "ipython"
          ? (["module", module ?? "IPython"] as const)
          : ([positionals.length > 0 ? "file" : "prompt"] as const);
    return runPython(context, kind, [...words, ...positionals], unbuffered);
  },
});
