import {
  boolean,
  choice,
  dictionary,
  either,
  integer,
  list,
  record,
  specText,
  specTexts,
  text,
  texts,
} from "../schema.ts";

const filters = { include: specTexts, exclude: specTexts };
const reuseSource = record({
  type: choice("local", "buildcache", "external", "environment"),
  path: text,
  ...filters,
});

export const concretizer = record({
  reuse: either(
    boolean,
    choice("dependencies"),
    record({ roots: boolean, ...filters, from: list(reuseSource) }),
  ),
  unify: either(boolean, choice("when_possible")),
  force: boolean,
  targets: record({
    host_compatible: boolean,
    granularity: choice("generic", "microarchitectures"),
  }),
  compiler_mixing: either(boolean, texts),
  duplicates: record({
    strategy: choice("none", "minimal", "full"),
    max_dupes: dictionary(integer(1)),
  }),
  os_compatible: dictionary(texts),
  externals: record({ completion: choice("architecture_only", "default_variants") }),
  splice: record({
    explicit: list(
      record({ target: specText, replacement: specText, transitive: boolean }, [
        "target",
        "replacement",
      ]),
    ),
    automatic: boolean,
  }),
  timeout: integer(0),
  error_on_timeout: boolean,
  static_analysis: boolean,
  concretization_cache: record({ enable: boolean, url: text, entry_limit: integer(0) }),
});
