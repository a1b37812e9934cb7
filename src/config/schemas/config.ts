import {
  boolean,
  choice,
  dictionary,
  either,
  integer,
  nothing,
  record,
  text,
  texts,
} from "../schema.ts";
import { projections } from "./common.ts";
import { slurm } from "./slurm.ts";

const linkingType = choice("rpath", "runpath");

export const config = record({
  install_tree: record({ root: text, padded_length: either(boolean, integer(0)), projections }),
  install_hash_length: integer(1),
  build_stage: either(texts, text),
  stage_name: text,
  develop_stage_link: text,
  test_stage: text,
  source_cache: text,
  misc_cache: text,
  environments_root: text,
  license_dir: text,
  analyzers_dir: text,
  monitor_dir: text,
  template_dirs: texts,
  extensions: texts,
  additional_external_search_paths: texts,

  connect_timeout: integer(0),
  verify_ssl: boolean,
  ssl_certs: text,
  url_fetch_method: text,
  checksum: boolean,
  suppress_gpg_warnings: boolean,
  binary_index_ttl: integer(0),

  deprecated: boolean,
  dirty: boolean,
  build_language: text,
  build_jobs: integer(1),
  concurrent_packages: integer(0),
  ccache: boolean,
  installer: choice("old", "new"),
  install_status: boolean,
  flags: record({ keep_werror: choice("all", "specific", "none") }),
  shared_linking: either(
    linkingType,
    record({
      type: linkingType,
      bind: boolean,
      missing_library_policy: choice("error", "warn", "ignore"),
    }),
  ),
  sandbox: record({
    enable: boolean,
    allow_network: boolean,
    allow_read: texts,
    allow_write: texts,
  }),
  slurm,

  locks: boolean,
  db_lock_timeout: integer(1),
  package_lock_timeout: either(integer(1), nothing),
  allow_sgid: boolean,
  debug: boolean,
  aliases: dictionary(text),
});
