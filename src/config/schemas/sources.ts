/* The sections that say where things come from. */
import {
  anything,
  boolean,
  dictionary,
  either,
  list,
  record,
  specTexts,
  text,
  texts,
  type ValueOf,
} from "../schema.ts";
import { moduleRoots } from "./modules.ts";

const revision = { branch: text, tag: text, commit: text };

/** In order of precedence. */
export const repos = dictionary(
  either(text, record({ git: text, ...revision, destination: text, paths: texts })),
);

const connection = {
  url: text,
  view: text,
  access_pair: either(texts, record({ id: text, id_variable: text, secret_variable: text })),
  access_token: text,
  access_token_variable: text,
  profile: text,
  instance_role: boolean,
  endpoint_url: text,
  include_binary: specTexts,
  exclude_binary: specTexts,
};
const direction = either(text, record(connection));

/** In order of precedence. */
export const mirrors = dictionary(
  either(
    text,
    record({
      ...connection,
      fetch: direction,
      push: direction,
      source: boolean,
      binary: boolean,
      signed: boolean,
      autopush: boolean,
    }),
  ),
);

export const upstreams = dictionary(record({ install_tree: text, modules: moduleRoots }));

const anyInclude = { name: text, when: text, optional: boolean };
const includeEntry = either(
  text,
  record(
    {
      path: text,
      sha256: text,
      path_override_env_var: text,
      prefer_modify: boolean,
      ...anyInclude,
    },
    ["path"],
  ),
  record({ git: text, ...revision, paths: texts, ...anyInclude }, ["git", "paths"]),
);
export type IncludeSetting = ValueOf<typeof includeEntry>;

export const include = list(includeEntry);

export const bootstrap = record({
  enable: boolean,
  root: text,
  sources: list(dictionary(anything, { name: text, metadata: text })),
  trusted: dictionary(boolean),
  dev: record({ enable_source: boolean }),
});
