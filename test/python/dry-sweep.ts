/*
 * Runs all of a build's recipe code that can run without sources, and reports what the host lacks.
 * Takes the packages of Spack's recorded solves, then solves others until there are COUNT.
 *
 *   SPACK_PACKAGES=DIR [VERBOSE=1] node scripts/run-ts.js test/python/dry-sweep.ts [COUNT]
 */
import { existsSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { generalAnswers } from "../../src/repo/python/general-answers.ts";
import { describeNodes, graphAnswers } from "../../src/repo/python/graph-answers.ts";
import { PythonHost } from "../../src/repo/python/host.ts";
import type { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import { FLAG_NAMES } from "../../src/spec/flags.ts";
import { makeScratch, removeScratch } from "../support/scratch.ts";
import { solvedPackages } from "./solved-packages.ts";
import { publicRepository, recipesIn, settingFor } from "./support.ts";

/** Other exceptions come from looking for files that only a real installation has. */
const LACKS =
  /^(Name|Attribute|Import|ModuleNotFound|Type)Error(?!.*could not find|: 'NoneType' object is not iterable)|tspack does not|^no definition/;
/** Their recipes ask the interpreter where extensions go. */
const INTERPRETERS = { python: "python3", "python-venv": "python3", perl: "perl" };

const scratch = makeScratch();
process.chdir(scratch);

/** A prefix with just enough in it for `libs`, `headers` and `command`. */
function prefixOf({ name, external }: ConcreteSpec): string {
  const prefix = external?.path ?? join(scratch, name);
  if (existsSync(prefix)) return prefix;
  for (const folder of ["bin", "lib", "include"])
    mkdirSync(join(prefix, folder), { recursive: true });
  writeFileSync(join(prefix, "lib", `lib${name.replace(/^lib/, "")}.so`), "");
  writeFileSync(join(prefix, "include", `${name}.h`), "");
  if (name === "python-venv") writeFileSync(join(prefix, "pyvenv.cfg"), "home = /usr/bin\n");
  const program = INTERPRETERS[name];
  symlinkSync(`/usr/bin/${program ?? "true"}`, join(prefix, "bin", program ?? name));
  return prefix;
}

const repository = publicRepository();
const recipes = new Map(recipesIn(repository).map((file) => [file.name, file]));
const setting = settingFor([repository], join(scratch, ".cache"), () => undefined);
const nodes = new Map<string, ConcreteSpec>();
const peers = { recipeOf: ({ name }) => recipes.get(name) };
const graph = { nodes, prefixOf, peers, providers: setting.providers };
const host = new PythonHost(setting, {
  answers: { ...generalAnswers(setting), ...graphAnswers(graph) },
});
const compilers = { CC: "gcc", CXX: "g++", FC: "gfortran", F77: "gfortran" };
const wrapped = Object.entries(compilers).map(([name, path]) => [`SPACK_${name}`, path]);
const variables = {
  PATH: "/usr/bin:/bin",
  HOME: scratch,
  ...compilers,
  ...Object.fromEntries(wrapped),
};

function requestsFor(node: ConcreteSpec): [string, ...unknown[]][] {
  return [
    ...["sources", "phases", "tests", "license", "build_arguments"].map((name) => [
      name,
      node.hash,
    ]),
    ...["libs", "headers"].map((name) => [name, node.hash, {}]),
    ...["build", "run"].map((kind) => ["environment", node.hash, kind, null]),
    ...FLAG_NAMES.map((name) => ["route_flags", node.hash, name, []]),
    ...node.edges.flatMap(({ spec }) =>
      ["dependentBuild", "dependentRun"].map((kind) => ["environment", spec.hash, kind, node.hash]),
    ),
  ];
}

const packages = await solvedPackages(repository, Number(process.argv[2] ?? 1200));
const lacks = new Set<string>();
const others = new Set<string>();
let swept = 0;
for (const node of packages) {
  nodes.clear();
  for (const each of node.traverse()) nodes.set(each.hash, each);
  const folders = { stageDirectory: scratch, sourceDirectory: scratch, sbang: "/sbang" };
  const build = { ...folders, hash: node.hash, jobs: 2, runTests: false };
  await host.call("open_session", describeNodes(graph), variables, build);
  const note = ({ message, source }) => {
    const [summary] = message.split("\n");
    const place = source ? `${relative(repository.root, source.file)}:${source.line}` : node.name;
    (LACKS.test(summary) ? lacks : others).add(`${place}: ${summary}`);
  };
  // The first hook has dependencies set the recipe's globals. Without them the rest proves nothing.
  if (await host.call("route_flags", node.hash, "cflags", []).catch(note)) {
    swept += 1;
    for (const request of requestsFor(node)) await host.call(...request).catch(note);
  }
  await host.call("close_session");
}
await host.close();
removeScratch(scratch);

if (process.env.VERBOSE) console.log([...others].join("\n"), "\n");
console.log([...lacks].join("\n"));
console.log(
  `${swept} of ${packages.length} packages: ${lacks.size} missing names, ${others.size} other exceptions`,
);
process.exitCode = lacks.size > 0 ? 1 : 0;
