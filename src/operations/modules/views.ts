import { viewsOf } from "../../environment/views.ts";
import type { ProjectIntoView } from "../../modules/sources.ts";
import { TspackError } from "../../system/errors.ts";
import { relocator } from "../../view/relocate.ts";
import type { Context } from "../../context/context.ts";
import { placesIn } from "../environment/views.ts";
import { environmentOf } from "../../context/environment.ts";
import { storeOf } from "../../context/store.ts";

/** For `use_view`. The view need not have been made yet, as it has not during an install. */
export async function viewNamed(context: Context, name: string): Promise<ProjectIntoView> {
  const environment = environmentOf(context);
  if (!environment) {
    throw new TspackError("NO_ENVIRONMENT", "Modules with use_view need an active environment.", {
      hint: "Activate one, or set use_view only in its spack.yaml.",
    });
  }
  const views = viewsOf(environment.config, environment.directory);
  const view = views.get(name);
  if (!view) {
    const message = `use_view names the view "${name}", which ${environment.name} does not have.`;
    const hint = views.size > 0 ? `Its views are: ${[...views.keys()].join(", ")}.` : undefined;
    throw new TspackError("NO_VIEW", message, { hint });
  }
  const store = storeOf(context);
  const places = await placesIn(context, view);
  const relocate = relocator(
    new Map(
      environment.nodes.flatMap((node) => {
        const place = places.get(node.hash);
        return place && !node.external ? [[store.prefixOf(node), place] as const] : [];
      }),
    ),
  );
  return ({ hash }, modifications) =>
    places.has(hash)
      ? modifications.map((x) => ("value" in x ? { ...x, value: relocate(x.value) } : x))
      : modifications;
}
