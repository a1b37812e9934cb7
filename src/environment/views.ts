/* The `view` section. */
import { join } from "node:path";
import type { Config } from "../config/config.ts";
import type { ViewSettings } from "../config/schemas/environment.ts";
import { TspackError } from "../system/errors.ts";
import { didYouMean } from "../system/suggest.ts";
import type { ViewDescription } from "../view/description.ts";
import { STATE_FOLDER } from "./location.ts";

export const DEFAULT_VIEW = "default";

export const defaultViewRoot = (directory: string): string => join(directory, STATE_FOLDER, "view");

function describe(config: Config, name: string, settings: ViewSettings): ViewDescription {
  const { root, group, link = "all", link_type: linkType = "symlink" } = settings;
  const projections = Object.entries(settings.projections ?? {});
  return {
    name,
    root,
    groups: typeof group === "string" ? [group] : group,
    link,
    linkType,
    linkDirectories: linkType === "symlink" && (settings.link_dirs ?? true),
    select: settings.select ?? [],
    exclude: settings.exclude ?? [],
    projections: Object.fromEntries(
      projections.map(([spec, format]) => [spec, config.expandVariables(format)]),
    ),
  };
}

/** The views of the environment in `directory`, by name. */
export function viewsOf(config: Config, directory: string): Map<string, ViewDescription> {
  const section = config.get("view");
  if (section === false) return new Map();
  const named = Object.entries(typeof section === "object" ? section : {});
  if (named.length === 0) {
    const path = typeof section === "string" ? config.pathAt(["view"]) : undefined;
    const root = path ?? defaultViewRoot(directory);
    return new Map([[DEFAULT_VIEW, describe(config, DEFAULT_VIEW, { root })]]);
  }
  return new Map(
    named.map(([name, settings]) => {
      const root = config.expandPath(settings.root, config.sourceOf(["view", name, "root"]));
      return [name, describe(config, name, { ...settings, root })];
    }),
  );
}

export function viewNamed(
  views: ReadonlyMap<string, ViewDescription>,
  name: string,
): ViewDescription {
  const view = views.get(name);
  if (view) return view;
  const names = [...views.keys()];
  const listing =
    names.length > 0
      ? `Its views are: ${names.join(", ")}.`
      : "`tspack env view enable` gives it one.";
  throw new TspackError("UNKNOWN_VIEW", `The environment has no view named '${name}'.`, {
    hint: didYouMean(name, names) ?? listing,
  });
}
