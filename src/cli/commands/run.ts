import { existsSync, readdirSync } from "node:fs";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { Spec } from "../../spec/spec.ts";
import { loadPackages } from "../../store/load-packages.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import type { Lock } from "../../system/lock.ts";
import { defineCommand } from "../command.ts";
import type { Context } from "../context.ts";
import type { ConcretizeSettings } from "../parts/concretize.ts";
import { runEnvironmentSourcesOf } from "../parts/run-environment.ts";
import { storeOf } from "../parts/store.ts";
import { runInForeground } from "../run-in-foreground.ts";
import {
  firstOption,
  queryInstalled,
  selectInstalled,
  selectionFrom,
} from "../select-installed.ts";
import { specFilesIn, specsFromArguments } from "../spec-arguments.ts";
import { Terminal } from "../terminal.ts";

const MOST_PROGRAMS_LISTED = 20;

/** Standard output is the command's alone, so that it can be piped. */
class MessageTerminal extends Terminal {
  override readonly outputIsTerminal = this.messagesAreTerminal;
  override readonly paint = this.paintMessage;

  override write(text: string | Uint8Array): void {
    this.writeMessage(text);
  }
}

async function install(
  context: Context,
  specs: readonly Spec[],
  settings: ConcretizeSettings,
): Promise<ConcreteSpec[]> {
  const { concretizeSpecs } = await import("../parts/concretize.ts");
  const { installSpecs } = await import("../parts/install.ts");
  const aside = {
    ...context,
    terminal: new MessageTerminal(context.variables, context.options),
  };
  const { environmentOf } = await import("../parts/environment.ts");
  const { lockedOrSolved } = await import("../environment/solve-inside.ts");
  const roots: ConcreteSpec[] = [];
  if (environmentOf(context) && !settings.options?.fresh) {
    for (const spec of specs) roots.push(await lockedOrSolved(aside, spec, settings));
  } else roots.push(...(await concretizeSpecs(aside, specs, settings)));
  await installSpecs(aside, roots);
  return roots;
}

/** A program is often not named as its package is. */
function withProgramsListed(error: unknown, prefixes: readonly string[]): unknown {
  if (!(error instanceof TspackError)) return error;
  const folders = prefixes.map((prefix) => `${prefix}/bin`).filter((folder) => existsSync(folder));
  const programs = folders.flatMap((folder) => readdirSync(folder));
  if (programs.length === 0 || programs.length > MOST_PROGRAMS_LISTED) return error;
  return new TspackError(error.code, error.message, {
    hint: `The packages have: ${programs.join(", ")}.`,
  });
}

export default defineCommand({
  summary: "Run a command with packages loaded, installing them if need be",
  group: "Find and use",
  arguments: "SPEC...",
  takesCommand: true,
  options: {
    ...firstOption,
    fresh: { type: "boolean", short: "U", help: "Solve afresh, even if a match is installed" },
  },
  examples: [
    "tspack run cmake@3.27: -- cmake --version",
    "tspack run python py-numpy -- python3 model.py",
  ],
  async run({ options, positionals, command }, context) {
    if (command.length === 0)
      throw usageError("COMMAND is missing.", "Usage: tspack run [OPTIONS] SPEC... -- COMMAND...");
    const roots: ConcreteSpec[] = [];
    const absent: Spec[] = [];
    for (const spec of specsFromArguments(context, positionals)) {
      if (options.fresh || (await queryInstalled(context, spec)).length === 0) absent.push(spec);
      else roots.push(await selectInstalled(context, spec, selectionFrom(options)));
    }
    if (absent.length > 0) {
      const settings = {
        options: { fresh: options.fresh },
        known: specFilesIn(context, positionals),
      };
      roots.push(...(await install(context, absent, settings)));
    }

    const store = storeOf(context);
    const locks: Lock[] = [];
    try {
      for (const root of roots) {
        // Held until the command ends, so that `uninstall` waits for it and `gc` passes it over.
        locks.push(await store.lockPrefix(root, "shared"));
        if (root.external || store.isInstalled(root)) continue;
        throw new TspackError(
          "NOT_INSTALLED",
          `Another process has just uninstalled ${root.name}.`,
          {
            hint: "Run the command again.",
          },
        );
      }
      const loaded = await loadPackages(context.variables, roots, runEnvironmentSourcesOf(context));
      return await runInForeground(command, loaded).catch((error: unknown) => {
        throw withProgramsListed(
          error,
          roots.filter(({ external }) => !external).map((root) => store.prefixOf(root)),
        );
      });
    } finally {
      for (const lock of locks) lock.release();
    }
  },
});
