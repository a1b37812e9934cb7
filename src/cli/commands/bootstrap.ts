import { scopeOption } from "../options/config.ts";
import {
  defineCommand,
  defineGroup,
  type LoadCommand,
  type OptionDefinitions,
} from "../parser/command.ts";

const flag = { type: "boolean", help: "Has no effect" } as const;

/** Scripts that prepare Spack for a machine without a network call these, and must go on. */
const needless =
  (operands: string | undefined, options: OptionDefinitions = {}): LoadCommand =>
  async () => ({
    default: defineCommand({
      summary: "Spack's command for the sources of its solver, which tspack has built in",
      hidden: true,
      arguments: operands,
      options,
      run: (_invocation, { terminal }) =>
        terminal.warn(
          "tspack has its solver built in, and does not act on Spack's bootstrapping sources.",
        ),
    }),
  });

export default defineGroup({
  summary: "Check for the outside tools that tspack uses, and get them",
  group: "Administer",
  examples: ["tspack bootstrap status", "tspack bootstrap now"],
  subcommands: {
    status: () => import("./bootstrap/status.ts"),
    now: () => import("./bootstrap/now.ts"),
    root: () => import("./bootstrap/root.ts"),
    reset: () => import("./bootstrap/reset.ts"),
    enable: () => import("./bootstrap/enable.ts"),
    disable: () => import("./bootstrap/disable.ts"),
    add: needless("NAME FOLDER", { ...scopeOption, trust: flag }),
    list: needless(undefined, scopeOption),
    remove: needless("NAME"),
    mirror: needless("FOLDER", { "binary-packages": flag, dev: flag }),
  },
});
