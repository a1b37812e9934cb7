import { describe, expect, it } from "vitest";
import { recipe } from "../python/support.ts";
import { RecipeFixture, recipeText } from "../support/recipes.ts";
import { hasTools } from "../support/requirements.ts";

const python = (body: string) => recipe("A", body, "PackageBase");

describe.runIf(hasTools("python3"))("splice declarations", () => {
  it("reach the index alike from both languages", async () => {
    const fixture = new RecipeFixture({
      "site/a/package.py": python(`
        can_splice("zlib@1.2:", when="@2:", match_variants=["shared"])
        can_splice("a@1", when=None, match_variants="*")
        can_splice("other", when="@3")`),
      "site/b": recipeText(`\ncanSplice: [
        { target: "zlib@1.2:", when: "@2:", matchVariants: ["shared"] },
        { target: "a@1", matchVariants: "*" },
        { target: "other", when: "@3" }]`),
      "site/c": recipeText(),
    });
    await fixture.open();
    const repos = await fixture.open();
    const expected = [
      { target: "zlib@1.2:", when: "@2:", matchVariants: ["shared"], line: 5 },
      { target: "a@1", when: "", matchVariants: "*", line: 6 },
      { target: "other", when: "@3", line: 7 },
    ];
    expect(repos.metadata("a")?.splices).toEqual(expected);
    expect(repos.metadata("b")?.splices).toEqual(expected);
    expect(repos.metadata("c")).not.toHaveProperty("splices");
  });

  it("are refused without a package name, or with one variant in place of a list", async () => {
    const repos = await new RecipeFixture({
      "site/a/package.py": python(`can_splice("z", when="@1", match_variants="shared")`),
      "site/b": recipeText(`canSplice: [{ target: "z", matchVariants: "shared" }]`),
      "site/c": recipeText(`canSplice: [{ target: "@1" }]`),
    }).open();
    const problem = (name: string) => repos.brokenRecipes().get(name)?.message;
    expect(problem("a")).toContain(`write ["shared"]`);
    expect(problem("b")).toContain(`must be a list or "*"`);
    expect(problem("c")).toContain("does not start with a package name");
  });
});
