/* `concretizer:splice:explicit`, which is applied to the solver's answer. */
import type { Config } from "../../config/config.ts";
import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import { providersFrom } from "../../repo/provides.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { parseSpec } from "../../spec/parse.ts";
import type { Spec } from "../../spec/spec.ts";
import { loadedBy, splice } from "../../spec/splice.ts";
import { citing, TspackError, type SourceLocation } from "../../system/errors.ts";
import { withModulePrefixes } from "./module-prefixes.ts";
import { selectByHash } from "./select-by-hash.ts";
import { requireStandIn } from "./stand-ins.ts";

async function replacementNamed(
  context: Context,
  config: Config,
  text: string,
  source: SourceLocation | undefined,
): Promise<ConcreteSpec> {
  const spec = citing(source, () => parseSpec(text));
  if (spec.hash === undefined) {
    throw new TspackError("INVALID_SPLICE", `The replacement ${text} has no hash.`, {
      source,
      hint: `Write it as NAME/HASH, as \`tspack find -l ${text}\` shows it.`,
    });
  }
  try {
    const node = await selectByHash(context, config, spec, [spec]);
    return (await withModulePrefixes(context, [node]))[0];
  } catch (cause) {
    if (!(cause instanceof TspackError)) throw cause;
    throw new TspackError(cause.code, cause.message, { source, hint: cause.hint, cause });
  }
}

export async function withExplicitSplices(
  context: Context,
  config: Config,
  requests: readonly Spec[],
  solved: readonly ConcreteSpec[],
): Promise<ConcreteSpec[]> {
  const providers = providersFrom(await reposOf(context));
  const roots = [...solved];
  const entries = config.get("concretizer").splice?.explicit ?? [];
  // Spack's manual says that `transitive` is on unless given, but Spack itself has it off.
  for (const [index, { target, transitive = false, ...entry }] of entries.entries()) {
    const source = config.sourceOf(["concretizer", "splice", "explicit", index]);
    const wanted = citing(source, () => parseSpec(target));
    let replacement: ConcreteSpec | undefined;
    for (const [at, root] of [...roots].entries()) {
      for (const original of loadedBy(root).filter((node) => node.satisfies(wanted, providers))) {
        replacement ??= await replacementNamed(context, config, entry.replacement, source);
        requireStandIn(root, original, replacement, providers, source);
        roots[at] = splice(roots[at], { original, replacement, transitive });
      }
    }
  }
  requests.forEach((request, at) => {
    if (!solved[at].satisfies(request, providers) || roots[at].satisfies(request, providers))
      return;
    context.reporter.warn(`After concretizer:splice:explicit, the answer is no longer ${request}.`);
  });
  return roots;
}
