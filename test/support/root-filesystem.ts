/* Small base images, made of this machine's own files. */
import { execaSync } from "execa";
import { copyFileSync, existsSync, lstatSync, mkdirSync, readlinkSync, symlinkSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { packageRoot } from "../../src/system/package-root.ts";
import { writeFiles } from "./scratch.ts";

const output = (command: string) =>
  execaSync("sh", ["-c", command], { reject: false, env: { PATH: "/usr/bin:/bin" } }).stdout;
const pathsIn = (text: string) => text.match(/(?<=^|\s)\/[^\s:]+/g) ?? [];

/** Copies a file along with every link on the way to it. */
function addFile(root: string, path: string): void {
  const parts = path.split("/").filter(Boolean);
  for (let count = 1; count <= parts.length; count++) {
    const original = resolve("/", ...parts.slice(0, count));
    const copy = join(root, original);
    const status = lstatSync(original);
    const isNew = !lstatSync(copy, { throwIfNoEntry: false });
    if (status.isSymbolicLink()) {
      const target = readlinkSync(original);
      if (isNew) symlinkSync(target, copy);
      return addFile(root, resolve(dirname(original), target, ...parts.slice(count)));
    }
    if (isNew && status.isDirectory()) mkdirSync(copy);
    else if (isNew) copyFileSync(original, copy);
  }
}

/** Adds the libraries that the programs at `paths` load. */
export function addLibraries(root: string, paths: readonly string[]): void {
  const lines = output(`ldd ${paths.join(" ")}`).replace(/^\S.*/gm, "");
  for (const path of new Set(pathsIn(lines))) addFile(root, path);
}

export function addPrograms(root: string, programs: readonly string[]): void {
  mkdirSync(join(root, "tmp"), { recursive: true });
  const paths = ["/bin/sh", ...pathsIn(output(`which ${programs.join(" ")}`))];
  for (const path of ["/etc/os-release", ...paths]) addFile(root, path);
  addLibraries(root, paths);
}

/** Adds enough of GCC to build tspack's compiler wrapper, and programs that need no other header. */
export function addCompiler(root: string): void {
  const helpers = ["cc1", "collect2", "lto-wrapper"].map(
    (name) => `$(gcc -print-prog-name=${name})`,
  );
  addPrograms(root, ["gcc", "cc", "as", "ld", "strip", "ldd", "bash", ...helpers]);
  const parts = `liblto_plugin.so Scrt1.o crt1.o crti.o crtn.o crtbeginS.o crtendS.o libgcc.a
    libgcc_s.so libgcc_s.so.1 libc.so libc_nonshared.a`;
  const files = output(
    `for part in ${parts.replace(/\s+/g, " ")}; do gcc -print-file-name=$part; done; ` +
      `gcc -O2 -M ${join(packageRoot, "share/spack/wrapper.c")}`,
  );
  for (const path of pathsIn(files))
    if (existsSync(path) && !path.startsWith(packageRoot)) addFile(root, path);
}

/** Adds apt and dpkg, with nothing installed, and with the folder /debs as their one source. */
export function addApt(root: string): void {
  const methods = ["file", "copy", "store"].map((name) => `/usr/lib/apt/methods/${name}`);
  const helpers = ["/sbin/ldconfig", "/sbin/start-stop-daemon", "tar", "diff", "rm"];
  addPrograms(root, ["apt-get", "dpkg", "dpkg-deb", "dpkg-split", ...helpers, ...methods]);
  for (const table of ["cpu", "tuple"]) addFile(root, `/usr/share/dpkg/${table}table`);
  writeFiles(root, {
    "etc/apt/sources.list": "deb [trusted=yes] file:/debs ./\n",
    "etc/apt/apt.conf.d/plain": 'APT::Sandbox::User "root";\nDpkg::Use-Pty "false";\n',
    "etc/passwd": "root:x:0:0::/tmp:/bin/sh\n",
    "etc/group": "root:x:0:\n",
    "var/lib/dpkg/status": "",
  });
  const folders = ["etc/apt/preferences.d", "var/cache/apt", "var/lib/apt/lists", "var/log/apt"];
  for (const folder of folders) mkdirSync(join(root, folder), { recursive: true });
}

/** Makes each folder below `sources` into the Debian package of its name, in a repository. */
export function makeDebianRepository(sources: string, repository: string): void {
  const script = `mkdir -p "$1"; for name in *; do
      mkdir -p $name/DEBIAN; chmod 755 $name/DEBIAN; rm -rf $name/etc $name/tmp
      printf '%s\\n' "Package: $name" "Version: 1" "Architecture: all" "Maintainer: tests" "Description: $name" > $name/DEBIAN/control
      dpkg-deb -Znone --build $name "$1/$name.deb"
      cat $name/DEBIAN/control >> "$1/Packages"
      printf '%s\\n' "Filename: ./$name.deb" "Size: $(wc -c < "$1/$name.deb")" "SHA256: $(sha256sum < "$1/$name.deb" | cut -c-64)" "" >> "$1/Packages"
    done`;
  execaSync("sh", ["-ec", script, "sh", repository], { cwd: sources });
}
