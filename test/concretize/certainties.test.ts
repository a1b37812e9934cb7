/* Conditions that hold for every build, or for none, are settled before the solve. */
import { expect, test } from "vitest";
import { refusalOf, solveOne, versionsIn } from "./scenario.ts";

const system = (...values: string[]) => ({ name: "system", default: values[0], values });
const needs = (conditions: Record<string, string>) =>
  Object.entries(conditions).map(([spec, when]) => ({ spec, when }));
const leaves = { a: {}, b: {}, c1: {}, d: {} };

test("a variant with one value decides its conditions, and one with two leaves them open", async () => {
  const app = (variant: object) => ({
    versions: ["2", "1"],
    variants: [variant, { name: "extra", when: "system=make" }],
    dependencies: needs({
      a: "system=make",
      b: "system=cmake",
      c1: "@1 system=make",
      d: "+extra system=make",
    }),
  });
  const one = { recipes: { ...leaves, app: app(system("make")) } };
  const plain = await solveOne("app", one);
  expect([versionsIn(plain), Object.fromEntries(plain.variants)]).toEqual([
    "a@1 app@2",
    { system: "make", extra: false },
  ]);
  expect(versionsIn(await solveOne("app@1+extra", one))).toBe("a@1 app@1 c1@1 d@1");
  const two = { recipes: { ...leaves, app: app(system("make", "cmake")) } };
  expect(versionsIn(await solveOne("app system=cmake", two))).toBe("app@2 b@1");
});

test("a variant that only some versions have is not certain", async () => {
  const app = {
    versions: ["2", "1"],
    variants: [{ ...system("make"), when: "@2" }],
    dependencies: needs({ a: "system=make" }),
  };
  expect(versionsIn(await solveOne("app@1", { recipes: { ...leaves, app } }))).toBe("app@1");
});

test("the platform and the family are certain, but the target is not", async () => {
  const dependencies = needs({
    a: "platform=linux target=x86_64:",
    b: "platform=darwin",
    c1: "target=aarch64:",
    d: "target=x86_64_v2:",
  });
  const scenario = { recipes: { ...leaves, app: { dependencies } } };
  expect(versionsIn(await solveOne("app target=x86_64_v2", scenario))).toBe("a@1 app@1 d@1");
  expect(versionsIn(await solveOne("app target=x86_64", scenario))).toBe("a@1 app@1");
});

test("a refusal cites a certain condition as the recipe has it", async () => {
  const conflicts = [
    { spec: "platform=windows", when: "system=make" },
    { spec: "platform=linux", when: "@2 system=make" },
  ];
  const scenario = {
    recipes: { app: { versions: ["2", "1"], variants: [system("make")], conflicts } },
  };
  expect(versionsIn(await solveOne("app", scenario))).toBe("app@1");
  expect(await refusalOf("app@2", scenario)).toContain("system=make");
});

test("an installation keeps a value that its recipe no longer has", async () => {
  const recipes = (value: string) => ({
    ...leaves,
    app: { variants: [system(value)], dependencies: needs({ a: "system=make" }) },
  });
  const old = await solveOne("app", { recipes: recipes("cmake") });
  const scenario = { recipes: recipes("make"), installed: [old] };
  expect((await solveOne("app", scenario)).hash).toBe(old.hash);
  expect(versionsIn(await solveOne("app system=make", scenario))).toBe("a@1 app@1");
});
