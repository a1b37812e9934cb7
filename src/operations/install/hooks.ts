import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { Hooks, registerSiteHooks } from "../../install/hooks.ts";
import { enabledModules } from "../../modules/enabled.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import { messageOf } from "../../system/errors.ts";

/** Those that write and remove module files, if any are enabled, and those of hooks.yaml. */
export function hooksOf(context: Context, writesModules = true): Hooks {
  const { warn } = context.reporter;
  const config = configOf(context);
  const hooks = new Hooks(warn);
  const hasModules = enabledModules(config).length > 0;
  if (hasModules && writesModules) {
    hooks.register("on_install_success", async ({ spec }) => {
      const { addModules } = await import("../modules/automatic.ts");
      await addModules(context, [spec], { rewrite: true });
    });
    // Before the records go: a kill after that would strand the modules.
    hooks.beforeRemoval = async (nodes) => {
      const { dropModules } = await import("../modules/automatic.ts");
      const names = nodes.length === 1 ? nodes[0].name : `${nodes.length} packages`;
      await dropModules(context, nodes).catch((error: unknown) =>
        warn(`Cannot remove the module files of ${names}. ${messageOf(error)}`),
      );
    };
  }
  registerSiteHooks(hooks, config, context.variables);
  return hooks;
}

/**
 * Gives modules to the packages below `roots` that were installed before modules were enabled, or that have just
 * become explicit. An install also lets the setup files know of upstream modules.
 */
export async function catchUpModules(
  context: Context,
  roots: readonly ConcreteSpec[],
): Promise<void> {
  if (!keepsModules(context)) return;
  const { addModules } = await import("../modules/automatic.ts");
  try {
    await addModules(context, traverseNodes(roots), { rewrite: false });
  } catch (error) {
    context.reporter.warn(`Cannot write module files. ${messageOf(error)}`);
  }
}

/** Whether an install looks after module files. */
function keepsModules(context: Context): boolean {
  const config = configOf(context);
  const usesUpstream = Object.values(config.get("upstreams")).some((store) => store?.modules);
  return usesUpstream || enabledModules(config).length > 0;
}
