import { dictionary, record, text, texts } from "../schema.ts";

const assignments = dictionary(text);

export const environmentChanges = record({
  set: assignments,
  unset: texts,
  prepend_path: assignments,
  append_path: assignments,
  remove_path: assignments,
});

/** Path formats by spec, first match first; "all" is the fallback. */
export const projections = dictionary(text);
