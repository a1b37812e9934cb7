import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { ownRunModifications } from "../store/run-environment.ts";
import { citing } from "../system/errors.ts";
import type { Module, ModuleLayout } from "./layout.ts";
import { moduleModifications } from "./module-environment.ts";
import type { Reference } from "./references.ts";
import { templateContext } from "./templates/context.ts";

/** The text of each module. */
export async function renderModules(
  layout: ModuleLayout,
  modules: readonly Module[],
  referenceTo: (node: ConcreteSpec) => Reference | undefined,
): Promise<string[]> {
  const { settings, sources } = layout;
  const project =
    settings.viewName === undefined ? undefined : await sources.viewNamed(settings.viewName);
  const { Templates } = await import("./templates/templates.ts");
  const templates = new Templates(sources.templateDirectories);
  const nodes = modules.map(({ node }) => node);
  const changes = await ownRunModifications(nodes, {
    ...sources,
    inspections: settings.inspections,
  });
  return modules.map((module, at) => {
    const ofPackage = project ? project(module.node, changes[at]) : changes[at];
    const modifications = moduleModifications(layout, module, ofPackage);
    const context = templateContext(layout, module, modifications, referenceTo);
    const { value = settings.system.template, source } = module.rules.template ?? {};
    return citing(source, () => templates.render(value, context, module.node.name));
  });
}
