import { describe, expect, test } from "vitest";
import type { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import { refusalOf, solveAll, solveOne, type Scenario } from "./scenario.ts";

const recipes = {
  app: { dependencies: ["middle", "mpi"] },
  middle: { dependencies: ["foo"] },
  foo: {
    versions: ["2.0", "1.1", "1.0"],
    variants: ["wide", "docs"],
    splices: [{ target: "foo@1.0", when: "@1.1", matchVariants: ["wide"] }],
  },
  mpich: { provides: ["mpi"] },
  vendormpi: { provides: ["mpi"], splices: [{ target: "mpich@1" }] },
  othermpi: { provides: ["mpi"] },
};
const automatic = { "concretizer.yaml": "concretizer: {reuse: true, splice: {automatic: true}}" };

async function afterInstalling(...requests: string[]): Promise<Scenario> {
  const installed = await Promise.all(requests.map((text) => solveOne(text, { recipes })));
  return { recipes, installed, files: automatic };
}

/** Each node as rewired, reused or built. */
function origins(root: ConcreteSpec, { installed = [] }: Scenario): string {
  const known = new Set(installed.flatMap((one) => one.traverse()).map(({ hash }) => hash));
  const origin = ({ buildSpec, hash }: ConcreteSpec) =>
    buildSpec ? "rewired" : known.has(hash) ? "reused" : "built";
  return root
    .traverse()
    .map((node) => `${node.name}@${node.version}:${origin(node)}`)
    .join(" ");
}

describe("automatic splicing", () => {
  const first = "app ^foo@1.0 ^mpich";

  test("rewires what is installed, at any depth, rather than building it again", async () => {
    const scenario = await afterInstalling(first);
    const { roots, costs } = await solveAll("app ^foo@1.1", scenario);
    expect(origins(roots[0], scenario)).toBe(
      "app@1:rewired middle@1:rewired foo@1.1:built mpich@1:reused",
    );
    expect(roots[0].buildSpec).toBe(scenario.installed?.[0]);
    expect([costs[0].get(120), costs[0].get(0)]).toEqual([1, 2]);
  });

  test.each([
    ["it is off", "app ^foo@1.1", {}],
    ["no rule covers the version", "app ^foo@2.0", automatic],
    ["a matched variant differs", "app ^foo@1.1+wide", automatic],
  ])("builds when %s", async (_reason, request, files) => {
    const scenario = { ...(await afterInstalling(first)), files };
    expect(origins(await solveOne(request, scenario), scenario)).toMatch(
      /^app@1:built middle@1:built/,
    );
  });

  test("lets other variants differ, unless all must match", async () => {
    const scenario = await afterInstalling(first);
    expect((await solveOne("app ^foo@1.1+docs", scenario)).buildSpec).toBeDefined();
    const foo = { ...recipes.foo, splices: [{ ...recipes.foo.splices[0], matchVariants: "*" }] };
    const strict = { ...scenario, recipes: { ...recipes, foo } };
    expect((await solveOne("app ^foo@1.1+docs", strict)).buildSpec).toBeUndefined();
    expect((await solveOne("app ^foo@1.1", strict)).buildSpec).toBeDefined();
  });

  test("swaps the provider of a virtual only for one that says it can", async () => {
    const scenario = await afterInstalling(first, "vendormpi");
    const spliced = await solveOne("app ^vendormpi ^foo@1.0", scenario);
    expect(origins(spliced, scenario)).toBe(
      "app@1:rewired middle@1:reused foo@1.0:reused vendormpi@1:reused",
    );
    expect(spliced.find("mpi")?.name).toBe("vendormpi");
    expect((await solveOne("app ^othermpi", scenario)).buildSpec).toBeUndefined();
  });

  test("is not used where the installation does as well", async () => {
    const scenario = await afterInstalling("app ^foo@1.0", "app ^foo@1.1");
    expect(origins(await solveOne("app ^foo@1.1", scenario), scenario)).not.toContain("rewired");
  });

  test("leaves a package that is named by its hash as it is", async () => {
    const scenario = await afterInstalling(first, "foo@1.1");
    const [app] = scenario.installed!;
    expect((await solveOne("app", scenario)).buildSpec).toBe(app);
    expect(await solveOne(`app/${app.hash}`, scenario)).toBe(app);
    expect(await refusalOf(`app/${app.hash} ^foo@1.1`, scenario)).toContain("foo");
  });
});
