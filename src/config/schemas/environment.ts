/* The sections that mostly stand in a spack.yaml. */
import {
  anything,
  boolean,
  choice,
  dictionary,
  either,
  list,
  record,
  specText,
  specTexts,
  text,
  texts,
  type ValueOf,
} from "../schema.ts";
import { projections } from "./common.ts";

/** Plain text, not specs: an item may be a reference such as `$compilers`. */
const specList = list(either(text, record({ matrix: list(texts), exclude: texts }, ["matrix"])));

export const definitions = list(dictionary(specList, { when: text }));

export const develop = dictionary(record({ spec: specText, path: text }, ["spec"]));

const viewSettings = record(
  {
    root: text,
    group: either(texts, text),
    link: choice("roots", "all", "run"),
    link_type: choice("symlink", "hardlink", "copy"),
    link_dirs: boolean,
    select: specTexts,
    exclude: specTexts,
    projections,
  },
  ["root"],
);
export type ViewSettings = ValueOf<typeof viewSettings>;

export const view = either(boolean, text, dictionary(viewSettings));

export const cdash = record({ "build-group": text, url: text, project: text, site: text });

export const specsSchema = list(
  either(
    text,
    record({
      matrix: list(texts),
      exclude: texts,
      group: text,
      specs: specList,
      needs: texts,
      override: dictionary(anything),
      explicit: boolean,
    }),
  ),
);
