import {
  anything,
  boolean,
  choice,
  dictionary,
  either,
  integer,
  list,
  record,
  specTexts,
  text,
  texts,
  type ValueOf,
} from "../schema.ts";

const script = list(either(texts, text));

/** Keys that are not named here go to GitLab as they are. */
const attributes = dictionary(anything, {
  image: either(dictionary(anything), text),
  tags: texts,
  variables: dictionary(either(dictionary(anything), text)),
  before_script: script,
  script,
  after_script: script,
});

export const JOB_KINDS = ["any", "build", "cleanup", "copy", "noop", "reindex", "signing"] as const;

const dynamicMapping = record(
  {
    name: text,
    endpoint: text,
    timeout: integer(0),
    verify_ssl: boolean,
    header: dictionary(text),
    allow: texts,
    require: texts,
    ignore: texts,
  },
  ["endpoint"],
);
export type DynamicMapping = ValueOf<typeof dynamicMapping>;

const rule = record({
  ...Object.fromEntries(
    JOB_KINDS.flatMap((kind) => [`${kind}-job`, `${kind}-job-remove`]).map((key) => [
      key,
      attributes,
    ]),
  ),
  match_behavior: choice("first", "merge"),
  submapping: list(
    record({ match: specTexts, "build-job": attributes, "build-job-remove": attributes }),
  ),
  "dynamic-mapping": dynamicMapping,
});

export const ci = record({
  "pipeline-gen": list(rule),
  "rebuild-index": boolean,
  "broken-specs-url": text,
  "broken-tests-packages": texts,
  target: text,
});
