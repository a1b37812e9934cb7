import type { EnvironmentModification } from "../shell/modification.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { ownRunModifications } from "../store/run-environment.ts";
import { citing, type Warn } from "../system/errors.ts";
import type { Module, ModuleLayout } from "./layout.ts";
import { fitForShells, moduleModifications } from "./module-environment.ts";
import type { ModuleSystemName } from "./module-system.ts";
import type { Reference } from "./references.ts";
import { modificationsContext, templateContext } from "./templates/context.ts";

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

export interface WholeEnvironment {
  readonly name: string;
  readonly roots: readonly ConcreteSpec[];
  readonly modifications: readonly EnvironmentModification[];
  readonly templateDirectories: readonly string[];
  readonly warn: Warn;
}

/** The text of one module for all of an environment. */
export async function renderEnvironmentModule(
  system: ModuleSystemName,
  { name, roots, modifications, templateDirectories, warn }: WholeEnvironment,
): Promise<string> {
  const { Templates } = await import("./templates/templates.ts");
  const description = `The environment ${name}`;
  const packages = new Set(roots.map((root) => `  ${root.name}@${root.version}`));
  const context = {
    name,
    description,
    help: [`${description} holds:`, ...[...packages].sort()],
    ...modificationsContext(modifications.flatMap((change) => fitForShells(change, name, warn))),
  };
  const template = `modules/environment.${system === "lmod" ? "lua" : "tcl"}`;
  return new Templates(templateDirectories).render(template, context, name);
}
