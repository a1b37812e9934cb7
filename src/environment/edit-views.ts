import { entriesOf } from "../config/yaml/tree.ts";
import { manifestScopeOf } from "./edit-specs.ts";
import type { Environment } from "./environment.ts";
import { STATE_FOLDER } from "./location.ts";
import { DEFAULT_VIEW } from "./views.ts";

/** `root` is true for the usual place, and false for no default view. Named views stay. */
export function writeDefaultView(environment: Environment, root: string | boolean): void {
  environment.config.editSections(manifestScopeOf(environment), "view", (sections) => {
    const names = entriesOf(sections.node(["view"])).map(({ key }) => key);
    const hasOthers = names.some((name) => name !== DEFAULT_VIEW);
    if (names.length === 0 || (root === false && !hasOthers)) sections.set(["view"], root);
    else if (root === false) sections.remove(["view", DEFAULT_VIEW]);
    else
      sections.set(["view", DEFAULT_VIEW, "root"], root === true ? `${STATE_FOLDER}/view` : root);
  });
}
