import { binaryMirrors } from "../../config/mirrors.ts";
import type { Report } from "../../install/executor.ts";
import type { Installer } from "../../install/install-node.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { Context } from "../context.ts";
import { configOf } from "./config.ts";
import { hooksOf } from "./hooks.ts";
import type { InstallOptions } from "./install.ts";
import { reposOf } from "./repos.ts";
import { workshopOf } from "./workshop.ts";

export interface InstallRun {
  readonly roots: readonly ConcreteSpec[];
  readonly options: InstallOptions;
  readonly report: Report;
  readonly signal: AbortSignal;
  /** Whether a package came from a build cache, and so is not pushed to one. */
  readonly wasUnpacked: (node: ConcreteSpec) => boolean;
}

/** All that installing a package takes, in this process or in a job. */
export async function installerOf(context: Context, run: InstallRun): Promise<Installer> {
  const { roots, options, report, signal, wasUnpacked } = run;
  const repositories = await reposOf(context);
  const hooks = hooksOf(context);
  options.observer?.attach(hooks);
  const mirrors = options.fake ? [] : binaryMirrors(configOf(context), "push");
  for (const mirror of mirrors.filter((one) => one.autopush)) {
    hooks.register("on_install_success", async ({ spec }) => {
      if (wasUnpacked(spec)) return;
      const { autopush } = await import("../buildcache/autopush.ts");
      await autopush(context, mirror, spec, signal);
    });
  }
  return {
    ...(await workshopOf(context, options)),
    roots,
    options,
    hooks,
    report,
    warn: context.terminal.warn,
    recipeDirectory: (node) => repositories.recipeDirectory(node.name, node.namespace),
  };
}
