/* The set-up of the suites in which both tools build public recipes from a local mirror. */
import { join } from "node:path";
import { spackIn } from "../support/peer.ts";
import { refusingProxy } from "../support/refusing-proxy.ts";
import {
  hasCheckout,
  hasReference,
  hasTools,
  preparedPath,
  referencePath,
} from "../support/requirements.ts";
import { Sandbox } from "../support/sandbox.ts";
import type { Tool } from "./beside-spack.ts";
import type { Row } from "./measure.ts";
import { offerWrapper } from "./offer-wrapper.ts";

export interface Site {
  /** The folder of the mirror, among those that the set-up scripts prepare. */
  readonly mirror: string;
  /** What stands under `spack:` in the environment `e`. */
  readonly manifest: object;
  /** Whether `spack_repo/site` has recipes that come before the public ones. */
  readonly hasOwnRecipes?: boolean;
}

/** Gives `compare` tspack and Spack, each in the environment. Config in `scope/` applies to both. */
export async function withPublicRecipes(
  { mirror, manifest, hasOwnRecipes }: Site,
  compare: (sandbox: Sandbox, tools: readonly [ours: Tool, theirs: Tool]) => Promise<Row[]>,
): Promise<Row[]> {
  if (!hasReference() || !hasCheckout("SPACK_PEER") || !hasCheckout("SPACK_PACKAGES")) return [];
  // Without every archive, a fetch would go on to the recipe's own URL.
  if (!hasTools(preparedPath(`${mirror}/filled`))) return [];
  const sandbox = new Sandbox();
  const proxy = await refusingProxy();
  try {
    Object.assign(sandbox.env, proxy.env);
    const repos = {
      ...(hasOwnRecipes && { site: sandbox.path("spack_repo/site") }),
      builtin: join(process.env.SPACK_PACKAGES ?? "", "repos/spack_repo/builtin"),
    };
    sandbox.write({
      ".spack/repos.yaml": `repos:: ${JSON.stringify(repos)}`,
      "spack_repo/site/repo.yaml": "repo: {namespace: site, api: v2.0}",
      "scope/mirrors.yaml": `mirrors:: {local: "file://${preparedPath(mirror)}"}`,
      "e/spack.yaml": JSON.stringify({ spack: manifest }),
    });
    const scopes = [referencePath("profile"), referencePath("host-tools"), sandbox.path("scope")];
    const options = [...scopes.flatMap((scope) => ["-C", scope]), "-e", "./e"];
    const wrapper = ["-C", offerWrapper(sandbox)];
    return await compare(sandbox, [
      (args) => sandbox.attempt([...options, ...args]),
      (args) => spackIn(sandbox, [...wrapper, ...options, ...args], repos),
    ]);
  } finally {
    proxy.close();
    sandbox.remove();
  }
}
