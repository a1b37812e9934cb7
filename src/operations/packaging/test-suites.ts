import { TestSuite } from "../../build/test-suite.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import { runEnvironmentSourcesOf } from "../../context/run-environment.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { recipeIfReadable } from "../../repo/recipe-if-readable.ts";
import { compareNodes } from "../../spec/tree.ts";
import { messageOf, TspackError } from "../../system/errors.ts";
import { didYouMean } from "../../system/suggest.ts";
import { queryInstalled } from "../query/select-installed.ts";

export function testStageOf(context: Context): string {
  const config = configOf(context);
  return config.pathAt(["config", "test_stage"]) ?? config.expandPath("$user_cache_path/test");
}

/** The suites with these names, or all of them. */
export function namedSuites(context: Context, names: readonly string[]): TestSuite[] {
  const all = TestSuite.all(testStageOf(context));
  if (names.length === 0) return all;
  return names.map((name) => {
    const suite = all.find((one) => one.name === name);
    if (suite) return suite;
    const hint = didYouMean(
      name,
      all.map((one) => one.name),
    );
    throw new TspackError("UNKNOWN_TEST_SUITE", `There is no test suite "${name}".`, {
      hint: hint ?? "`tspack test find` lists them.",
    });
  });
}

type Testable = Pick<ConcreteSpec, "name" | "version" | "hash"> & { tests: readonly string[] };

/** The installed packages that have all of `tags`, and stand-alone tests. */
export async function installedWithTests(
  context: Context,
  tags: readonly string[],
): Promise<Testable[]> {
  const repositories = await reposOf(context);
  // A provider also gets the tests of its virtuals. For all others, the index tells.
  const mayHaveTests = (name: string): boolean => {
    const recipe = recipeIfReadable(repositories, { name });
    return !recipe || Boolean(recipe.tests?.length || recipe.provides.length);
  };
  const roots = (await queryInstalled(context, undefined))
    .filter(({ name }) => repositories.has(name) && mayHaveTests(name))
    .filter(({ name }) => tags.every((tag) => repositories.packagesTagged(tag).includes(name)))
    .map(({ spec }) => spec)
    .sort(compareNodes);
  const session = await runEnvironmentSourcesOf(context).openSession(roots);
  const found: Testable[] = [];
  try {
    for (const node of roots) {
      const { name, version, hash } = node;
      const tests = await session
        .behaviourOf(node)
        .then((behaviour) => behaviour.tests())
        .catch((error: unknown) => context.reporter.warn(`${name}: ${messageOf(error)}`));
      if (tests?.length) found.push({ name, version, hash, tests });
    }
  } finally {
    await session.close();
  }
  return found;
}
