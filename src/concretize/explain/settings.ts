/* Settings that leave no fact behind, since they keep a choice out of the problem altogether. */
import { isBuildOnly } from "../inputs/inventory.ts";
import { withPolicy } from "./remedies.ts";
import type { Scene, Statement } from "./statement.ts";

/** The packages that the facts want as a mere build tool. */
function buildToolsIn({ facts, inventory }: Scene): string[] {
  const names = facts.flatMap((fact) =>
    fact.kind === "dependency" && isBuildOnly(fact.subject)
      ? inventory.inputs.specs.nameIn(fact.subject.spec)
      : [],
  );
  return [...new Set(names)].filter((name) => !inventory.isVirtual(name));
}

function duplicatesOf(name: string, { inventory }: Scene): Statement {
  const { policy } = inventory.inputs;
  const copies = inventory.copiesOf(name);
  const advice =
    policy.forbidsDuplicates || (!policy.duplicatesAnything && !inventory.isBuildTool(name))
      ? "set concretizer:duplicates:strategy to full"
      : `set concretizer:duplicates:max_dupes:${name} to ${copies + 1}`;
  return {
    text: `concretizer:duplicates allows ${copies === 1 ? "only one" : `only ${copies} of`} ${name} in a graph`,
    advice,
    change: withPolicy(() => ({
      duplicatesAnything: true,
      maxCopies: (other) => inventory.copiesOf(other) + Number(other === name),
    })),
  };
}

function withheldFromReuse({ facts, inventory }: Scene): Statement[] {
  const { installed, reusable } = inventory.inputs;
  const [withheld] = facts
    .filter(({ kind }) => kind !== "request")
    .flatMap(
      ({ name }) =>
        installed?.(name).filter(
          (spec) =>
            !spec.external && !inventory.candidatesOf(name).some(({ hash }) => hash === spec.hash),
        ) ?? [],
    );
  if (withheld === undefined || installed === undefined) return [];
  return [
    {
      text: `${withheld.name}@${withheld.version} is installed, but concretizer:reuse or --fresh keeps it from being reused`,
      advice: "reuse what is installed, with -c concretizer:reuse:true and without --fresh",
      change: ({ inputs, request }) => ({
        request,
        inputs: {
          ...inputs,
          reusesRoots: true,
          reusable: (name) => [...reusable(name), ...installed(name)],
        },
      }),
    },
  ];
}

/** Each is a cause of the refusal only if its `change` helps. */
export function suspectSettings(scene: Scene): Statement[] {
  const isContested = (name: string): boolean =>
    scene.demandsOn(name).filter((spec) => String(spec) !== name).length > 1;
  const tools = buildToolsIn(scene).filter(isContested).slice(0, 2);
  return [...tools.map((name) => duplicatesOf(name, scene)), ...withheldFromReuse(scene)];
}
