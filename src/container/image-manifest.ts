import { basename } from "node:path";
import { sectionsPath } from "../config/scope-reader.ts";
import { editYamlText } from "../config/yaml-file.ts";
import { booleanOf, isNull, textOf } from "../config/yaml/tree.ts";
import type { Warn } from "../system/errors.ts";
import { readText } from "../system/read-text.ts";
import type { Carrier } from "./carry.ts";
import { IMAGE_PATHS } from "./paths.ts";
import type { SourceEnvironment } from "./source-environment.ts";

const UNUSED_SECTIONS = ["modules", "ci", "cdash"];

/** The text of the spack.yaml that is installed in the image. */
export function imageManifest(
  { manifestPath }: SourceEnvironment,
  carrier: Carrier,
  warn: Warn,
): string {
  const text = readText(manifestPath).replaceAll("\r\n", "\n");
  return editYamlText(text, manifestPath, (document) => {
    const sections = document.at(sectionsPath("manifest", document.node()));
    sections.remove(["container"]);
    carrier.adapt(sections, manifestPath, basename(manifestPath));
    for (const name of UNUSED_SECTIONS) {
      if (sections.remove([name])) warn(`The ${name} section is left out of the image.`);
    }

    const unify = textOf(sections.node(["concretizer", "unify"]));
    if (unify === undefined) sections.set(["concretizer", "unify"], true);
    else if (booleanOf(unify) !== true)
      warn("concretizer:unify is not true, so the image may hold several builds of one package.");

    if (sections.node(["config", "install_tree"]))
      warn(`config:install_tree is replaced by ${IMAGE_PATHS.store} in the image.`);
    sections.set(["config", "install_tree"], { root: IMAGE_PATHS.store });

    const view = sections.node(["view"]);
    if (view && !isNull(view) && booleanOf(textOf(view) ?? "") === undefined)
      warn(`The view is replaced by ${IMAGE_PATHS.view} in the image.`);
    sections.set(["view"], IMAGE_PATHS.view);
  }).trimEnd();
}
