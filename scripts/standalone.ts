// `npm run standalone -- DIR` writes an archive of tspack that holds the Node which runs this script.
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { create } from "tar";
import { copyTree } from "../src/container/copy-tree.ts";
import { copyNodeRuntime, loadedLibraries } from "../src/container/node-runtime.ts";
import { copyLibraries } from "../src/container/tspack-source.ts";
import { readHostFacts } from "../src/system/host-facts.ts";
import { packageRoot } from "../src/system/package-root.ts";
import { UNBUNDLED_LIBRARIES } from "../src/system/unbundled-libraries.ts";
import { version } from "../src/system/version.build-time.ts";

/** Those of RHEL 8: glibc 2.28, and the C++ library of gcc 8. */
const NEWEST_VERSIONS = { "GLIBC_2.": 28, "GLIBCXX_3.4.": 25 };
const ON_EVERY_SYSTEM =
  /^(ld(64)?[-.]|linux-vdso|lib(c|dl|m|pthread|rt|util|gcc_s|stdc\+\+|nss_\w+)\.so)/;

/** The shell runs the second line and Node skips it, so `node bin/tspack` works here as it does elsewhere. */
const LAUNCHER_START = `#!/bin/sh
':' //; self=$0; case $self in */*) ;; *) self=./$self ;; esac; [ ! -L "$self" ] || self=$(readlink -f -- "$self"); node=\${self%/*}/../runtime/bin/node; [ -e "$node" ] || node=node; exec "$node" "$self" "$@"`;

function fail(message: string): never {
  console.error(`Error: ${message}`);
  process.exit(1);
}

/** What the npm package holds. */
function packagedFiles(): string[] {
  const args = ["pack", "--dry-run", "--json", "--ignore-scripts", "--silent"];
  const json = execFileSync("npm", args, {
    cwd: packageRoot,
    encoding: "utf8",
    maxBuffer: 1 << 26,
  });
  const [{ files }] = JSON.parse(json) as { files: { path: string }[] }[];
  return files.map(({ path }) => path);
}

/** A distribution's own Node often needs libraries, or a glibc, that a cluster lacks. */
function requirePortable(runtime: string): void {
  const advice = "Run this with a Node from nodejs.org or conda-forge.";
  const isCopied = (name: string): boolean => fs.existsSync(join(runtime, "lib", name));
  const lacking = loadedLibraries()
    .map((path) => basename(path))
    .filter((name) => !ON_EVERY_SYSTEM.test(name) && !isCopied(name) && !name.endsWith(".node"));
  if (lacking.length > 0) fail(`${process.execPath} needs ${lacking.join(", ")}. ${advice}`);
  for (const name of fs.readdirSync(runtime, { recursive: true, encoding: "utf8" })) {
    if (!name.includes("/")) continue;
    const bytes = fs.readFileSync(join(runtime, name), "latin1");
    for (const [, series, number] of bytes.matchAll(/\0(GLIBC_2\.|GLIBCXX_3\.4\.)(\d+)(?=\0)/g)) {
      if (series.startsWith("GLIBCXX") && isCopied("libstdc++.so.6")) continue;
      if (Number(number) > NEWEST_VERSIONS[series as keyof typeof NEWEST_VERSIONS])
        fail(`${name} needs ${series}${number}, which RHEL 8 lacks. ${advice}`);
    }
  }
}

function copyNodeLicence(runtime: string): void {
  const prefix = dirname(dirname(process.execPath));
  const licence = ["LICENSE", "share/doc/nodejs/LICENSE", "share/doc/node/LICENSE"]
    .map((path) => join(prefix, path))
    .find((path) => fs.existsSync(path));
  if (licence) copyTree(licence, join(runtime, "LICENSE"));
  else
    console.error(
      "Warning: This Node comes without its licence. Add it before you publish the archive.",
    );
}

function assemble(root: string): void {
  const runtime = join(root, "runtime");
  copyNodeRuntime(runtime);
  requirePortable(runtime);
  copyNodeLicence(runtime);
  for (const path of packagedFiles()) copyTree(join(packageRoot, path), join(root, path));
  copyLibraries(UNBUNDLED_LIBRARIES, packageRoot, root);
  const launcher = join(root, "bin/tspack");
  const script = fs.readFileSync(launcher, "utf8");
  fs.writeFileSync(launcher, LAUNCHER_START + script.slice(script.indexOf("\n")));
}

function writeArchive(cwd: string, name: string, file: string): void {
  // Whatever the umask was here, every user of the cluster may read it.
  function openToAll(_: string, entry: fs.Stats | object): boolean {
    if (entry instanceof fs.Stats) entry.mode |= entry.mode & 0o100 ? 0o555 : 0o444;
    return true;
  }
  create({ cwd, file: `${file}.part`, sync: true, gzip: true, portable: true, filter: openToAll }, [
    name,
  ]);
  fs.renameSync(`${file}.part`, file);
}

if (process.argv.length !== 3) fail("Name the folder for the archive: npm run standalone -- DIR");
// npm runs a script in the checkout, wherever the user is.
const folder = resolve(process.env.INIT_CWD ?? ".", process.argv[2]);
const name = `tspack-${version}-${process.platform}-${readHostFacts().machine}`;
const scratch = fs.mkdtempSync(join(tmpdir(), "tspack-standalone-"));
process.once("exit", () => fs.rmSync(scratch, { recursive: true, force: true }));
assemble(join(scratch, name));
fs.mkdirSync(folder, { recursive: true });
writeArchive(scratch, name, join(folder, `${name}.tar.gz`));
console.log(join(folder, `${name}.tar.gz`));
