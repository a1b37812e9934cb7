import type { Repositories } from "../../repo/repositories.ts";
import { parseSpec } from "../../spec/parse.ts";
import type { Spec } from "../../spec/spec.ts";
import { TspackError } from "../../system/errors.ts";
import { didYouMean } from "../../system/suggest.ts";

/** Each provider, under each condition on which it provides the virtual. */
export function providingSpecs(repos: Repositories, virtual: Spec): string[] {
  const { name = "" } = virtual;
  const providers = repos.providersOf(name);
  if (providers.length === 0) {
    const advice = repos.has(name)
      ? `It is a package: see \`tspack info ${name}\`.`
      : (didYouMean(name, repos.virtualNames()) ?? repos.unknownPackageHint);
    throw new TspackError(
      "NOT_VIRTUAL",
      `${name || virtual.toString()} is not a virtual package.`,
      {
        hint: [advice, "`tspack providers` lists the virtual packages."].filter(Boolean).join("\n"),
      },
    );
  }
  const specs = providers.flatMap((provider) =>
    (repos.metadata(provider)?.provides ?? [])
      .filter(
        ({ spec }) =>
          parseSpec(spec).name === name && parseSpec(spec).versions.intersects(virtual.versions),
      )
      .map(({ when }) => parseSpec(when).with({ name: provider }).toString()),
  );
  return [...new Set(specs)];
}
