import { boolean, choice, dictionary, either, record, text, texts } from "../schema.ts";

export const container = record({
  format: choice("docker", "singularity"),
  images: record({
    os: text,
    spack: either(record({ url: text, ref: text, resolve_sha: boolean, verify: boolean }), text),
    build: text,
    final: text,
  }),
  strip: boolean,
  depfile: boolean,
  os_packages: record({
    command: choice("apt", "apk", "dnf", "dnf_epel", "yum", "yum_amazon", "zypper"),
    update: boolean,
    build: texts,
    final: texts,
  }),
  labels: dictionary(text),
  template: text,
  singularity: record({ runscript: text, startscript: text, test: text, help: text }),
  docker: record({}),
});
