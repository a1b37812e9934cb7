/* The commands that are made to fail, and the state that each starts from. */
import { scripted } from "../install/site.ts";

export interface Scenario {
  readonly command: string;
  /** Commands that lead to the starting state. */
  readonly after?: readonly string[];
  /** Written once those have run. */
  readonly files?: Readonly<Record<string, string>>;
  /** Ctrl-C is tried at each step of installing and removing, which handle it themselves. */
  readonly tidiesUp?: boolean;
}

/** The first and the last file that a build writes tell a whole prefix from a mixed one. */
const recipe = (name: string, fields: object = {}) =>
  scripted(
    `cp "$HOME/instance/edition" "$1/first-${name}"; mkdir "$1/bin"
echo "$1" > "$1/bin/${name}"; cp "$HOME/instance/edition" "$1/last-${name}"`,
    fields,
  );

export const RECIPES = {
  app: recipe("app", { dependencies: ["liba", { spec: "tool", type: "build" }] }),
  liba: recipe("liba"),
  tool: recipe("tool"),
  other: recipe("other"),
};

const modules = (projection: string) => `modules:
  default:
    enable: [tcl]
    tcl: {hash_length: 0, defaults: [liba], projections: {all: "${projection}"}}
`;

export const FILES = {
  "instance/edition": "old",
  "instance/etc/spack/config.yaml": "# Ours\nconfig:\n  build_stage: [$spack/stage]\n",
  "instance/etc/spack/modules.yaml": modules("{name}/{version}"),
  "instance/project/spack.yaml": "# Ours\nspack:\n  specs: [liba]\n  view: true\n",
  ".spack/mirrors.yaml": "mirrors::\n  local: {url: ../instance/cache, signed: false}\n",
};

const IN_PROJECT = "-e instance/project";

export const SCENARIOS: Record<string, Scenario> = {
  install: { after: ["install other"], command: "install -j1 liba", tidiesUp: true },
  "first install of a graph": { command: "install -j2 app" },
  overwrite: {
    after: ["install app liba"],
    files: { "instance/edition": "new" },
    command: "install --overwrite -y liba",
    tidiesUp: true,
  },
  "binary install": {
    after: ["install liba", "buildcache push --update-index local liba", "uninstall -y liba"],
    command: "install --cache-only liba",
    tidiesUp: true,
  },
  uninstall: { after: ["install app other"], command: "uninstall -y -R liba tool", tidiesUp: true },
  gc: { after: ["install app other", "uninstall -y app"], command: "gc -y", tidiesUp: true },
  deprecate: { after: ["install app other"], command: "deprecate -y liba other" },
  mark: { after: ["install liba"], command: "mark -i liba" },
  reindex: { after: ["install liba"], command: "reindex" },
  "config edit": { command: "config --scope site add config:build_jobs:3" },
  "manifest edit": { command: `${IN_PROJECT} add other` },
  "manifest, lockfile and view": {
    after: ["install other", `${IN_PROJECT} install`],
    command: `${IN_PROJECT} install --add other`,
  },
  "uninstall from an environment": {
    after: [`${IN_PROJECT} install --add other`],
    command: `${IN_PROJECT} uninstall -y --remove other`,
  },
  "module refresh": {
    after: ["install app"],
    files: { "instance/etc/spack/modules.yaml": modules("site/{name}/{version}") },
    command: "module tcl refresh -y --delete-tree",
  },
  "build cache index": {
    after: [
      "install liba other",
      "buildcache push --update-index local liba",
      "buildcache push local other",
    ],
    command: "buildcache update-index local",
  },
};
