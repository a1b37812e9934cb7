/* Makes each folder of a view that holds Python a virtual environment, which sees its packages. */
import { basename, dirname, join } from "node:path";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { existsSync, readFileSync, statSync } from "../system/any-name-fs.ts";
import { isScript } from "../system/file-head.ts";
import type { Member } from "./members.ts";
import type { ViewEntry } from "./plan.ts";
import { byteRelocator } from "./relocate.ts";

export interface PythonViewOptions {
  readonly root: string;
  readonly prefixOf: (node: ConcreteSpec) => string;
}

const INTERPRETERS = ["python", "python-venv"];

export const interpretersOf = (node: ConcreteSpec): ConcreteSpec[] =>
  [node, ...node.edges.filter(({ types }) => types.includes("run")).map(({ spec }) => spec)].filter(
    ({ name }) => INTERPRETERS.includes(name),
  );

const SETTINGS_FILE = "pyvenv.cfg";

const seriesOf = (python: ConcreteSpec): string => `python${python.version.upTo(2)}`;

const programsOf = (python: ConcreteSpec): string[] => [
  seriesOf(python),
  `python${python.version.upTo(1)}`,
  "python",
];

/** A script that names the store's interpreter would see none of the view's packages. */
function retargeted(
  entry: ViewEntry,
  { root, prefixOf }: PythonViewOptions,
  folders: ReadonlySet<string>,
): ViewEntry {
  if (entry.kind !== "file" && entry.kind !== "alias") return entry;
  const { owner, path, source } = entry;
  if (!folders.has(owner.folder) || owner.node.name === "python") return entry;
  const interpreters = interpretersOf(owner.node).filter(({ external }) => !external);
  if (interpreters.length === 0 || dirname(source) !== `${owner.prefix}/bin`) return entry;
  const status = existsSync(source) ? statSync(source) : undefined;
  const activates = owner.node.name === "python-venv" && /^activate/i.test(basename(path));
  if (!status?.isFile() || !(activates || isScript(source))) return entry;

  const folder = join(root, owner.folder);
  const places = activates
    ? [[owner.prefix, folder] as const]
    : interpreters.map((node) => [`${prefixOf(node)}/bin`, `${folder}/bin`] as const);
  const original = readFileSync(source);
  const contents = byteRelocator(new Map(places))(original);
  return contents.equals(original)
    ? entry
    : { kind: "text", path, owner, contents, mode: status.mode, gid: status.gid };
}

/** What the folder lacks to be a virtual environment of `python`. */
function missingParts(
  owner: Member,
  python: ConcreteSpec,
  present: ReadonlySet<string>,
  prefix: string,
): ViewEntry[] {
  const names = programsOf(python);
  const program = names.map((name) => `${prefix}/bin/${name}`).find((path) => existsSync(path));
  if (!program) return [];
  const settings = [
    `home = ${prefix}/bin`,
    // An external interpreter's own modules may be externals of this very view.
    `include-system-site-packages = ${Boolean(python.external)}`,
    `version = ${python.version}`,
  ];
  const at = (path: string): string => join(owner.folder, path);
  const parts: ViewEntry[] = [
    { kind: "directory", path: at("bin") },
    ...names.map(
      (name) => ({ kind: "symlink", path: at(`bin/${name}`), target: program, owner }) as const,
    ),
    {
      kind: "text",
      path: at(SETTINGS_FILE),
      contents: Buffer.from(`${settings.join("\n")}\n`),
      mode: 0o644,
      owner,
    },
  ];
  return parts.filter(({ path }) => !present.has(path));
}

interface Host {
  readonly owner: Member;
  readonly python: ConcreteSpec;
}

/** For each folder, the first member that puts Python modules there. */
function hostsOf(members: readonly Member[]): Map<string, Host> {
  const hosts = new Map<string, Host>();
  for (const owner of members) {
    const python = interpretersOf(owner.node).find(({ name }) => name === "python");
    if (!python || hosts.has(owner.folder)) continue;
    const hasModules = ["lib", "lib64"].some((lib) =>
      existsSync(`${owner.prefix}/${lib}/${seriesOf(python)}`),
    );
    if (hasModules) hosts.set(owner.folder, { owner, python });
  }
  return hosts;
}

/** The files that make folders virtual environments, each with a member that needs it. */
export function environmentFiles(members: readonly Member[]): Map<string, Host> {
  return new Map(
    [...hostsOf(members)].flatMap(([folder, host]) =>
      [SETTINGS_FILE, ...programsOf(host.python).map((name) => `bin/${name}`)].map(
        (path) => [join(folder, path), host] as const,
      ),
    ),
  );
}

export function withPython(
  entries: readonly ViewEntry[],
  members: readonly Member[],
  options: PythonViewOptions,
): readonly ViewEntry[] {
  const hosts = hostsOf(members);
  if (hosts.size === 0) return entries;
  const present = new Set(entries.map(({ path }) => path));
  const folders = new Set(hosts.keys());
  return [
    ...entries.map((entry) => retargeted(entry, options, folders)),
    ...[...hosts.values()].flatMap(({ owner, python }) =>
      missingParts(owner, python, present, options.prefixOf(python)),
    ),
  ];
}
