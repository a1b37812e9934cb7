import { entriesOf } from "../../config/yaml/tree.ts";
import type { Context } from "../../context/context.ts";
import { changeEnvironment, requireEnvironment } from "../../context/environment.ts";
import { reposOf } from "../../context/repos.ts";
import { restoreBuildDirectory } from "../../environment/build-directories.ts";
import type { Lockfile } from "../../environment/lockfile.ts";
import { developedAt, rewriteNodes } from "../../environment/rewrite-nodes.ts";
import { recipeIfReadable } from "../../repo/recipe-if-readable.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { Version } from "../../spec/version.ts";
import { TspackError } from "../../system/errors.ts";
import { didYouMean } from "../../system/suggest.ts";

/** A developer may name any version, but only those of the recipe can be fetched. */
async function withoutDevelopment(
  context: Context,
  lockfile: Lockfile,
  name: string,
): Promise<Lockfile> {
  const repos = await reposOf(context);
  const isUnknown = (node: ConcreteSpec): boolean =>
    node.name === name &&
    node.variants.has("dev_path") &&
    !node.version.isGit &&
    recipeIfReadable(repos, node)?.versions.some(({ version }) =>
      Version.parse(version).equals(node.version),
    ) === false;
  const roots = lockfile.roots.filter(({ node }) => !node.traverse().some(isUnknown));
  if (roots.length === lockfile.roots.length)
    return rewriteNodes(lockfile, developedAt(name, undefined));
  context.reporter.status(
    `The recipe of ${name} lacks the locked version, so the next install solves the roots that use it again`,
  );
  return rewriteNodes({ ...lockfile, roots }, developedAt(name, undefined));
}

/** Takes back what `develop` added to the manifest and the lockfile. The sources stay. */
export async function undevelop(
  context: Context,
  packages: readonly string[] | "all",
  { keepLocked }: { readonly keepLocked?: boolean },
): Promise<void> {
  const environment = requireEnvironment(context, "undevelop");
  const { config } = environment;
  await changeEnvironment(context, environment, async () => {
    const developed = Object.keys(config.get("develop"));
    const names = packages === "all" ? developed : packages;
    for (const name of names.filter((one) => !developed.includes(one))) {
      throw new TspackError("NOT_DEVELOPED", `${name} is not being developed.`, {
        hint: didYouMean(name, developed) ?? "`tspack config get develop` lists those that are.",
      });
    }
    let { lockfile } = environment;
    for (const name of names) {
      if (!keepLocked && lockfile.roots.length > 0)
        lockfile = await withoutDevelopment(context, lockfile, name);
      restoreBuildDirectory(environment, name);
      for (const scope of config.scopes.filter((one) => name in config.getIn(one, "develop"))) {
        config.editSections(scope, "develop", (sections) => {
          sections.remove(["develop", name]);
          if (entriesOf(sections.node(["develop"])).length === 0) sections.remove(["develop"]);
        });
      }
      context.reporter.status(`No longer developing ${name}`);
    }
    if (lockfile !== environment.lockfile) environment.saveLockfile(lockfile);
  });
}
