import { describe, expect, it } from "vitest";
import { libraryTree, type LibraryTree } from "../../../src/elf/graph/symbol-graph.ts";
import { Loader } from "../../../src/elf/loader.ts";
import { sh } from "../../elf/support.ts";
import { hasTools } from "../../support/requirements.ts";
import { temporaryDirectory } from "../../support/temporary.ts";

/** `leaf DIR` makes a library that prints its folder, `mid FLAGS` one that needs it, `app FLAGS` a program. */
const TOOLS = `
  leaf() { mkdir -p $1; echo "int puts(); int leaf() { puts(\\"$1\\"); }" | gcc -w -xc - -shared -fPIC -o $1/libleaf.so; }
  mid() { mkdir -p mid; echo "int leaf(); int mid() { leaf(); }" | gcc -w -xc - -shared -fPIC -o mid/libmid.so -La -lleaf "$@"; }
  app() { mkdir -p bin; f=$1; shift; echo "int $f(); int main() { $f(); }" | gcc -w -xc - -o bin/app -La -Lmid -l$f -Wl,-rpath-link,a "$@"; }
  RPATH=-Wl,--disable-new-dtags,-rpath RUNPATH=-Wl,--enable-new-dtags,-rpath
  leaf a; leaf b`;

/** What to build, LD_LIBRARY_PATH, and how the library is found. The program tells which one that is. */
const CASES: Record<string, [string, string, string | undefined]> = {
  "RPATH comes before LD_LIBRARY_PATH": ["app leaf $RPATH,$PWD/a", "b", "RPATH"],
  "LD_LIBRARY_PATH comes before RUNPATH": [
    "app leaf $RUNPATH,$PWD/a",
    "nowhere;b",
    "LD_LIBRARY_PATH",
  ],
  "an RPATH serves the libraries below": ["mid; app mid $RPATH,$PWD/mid:$PWD/b", "", "RPATH"],
  "a RUNPATH does not": ["mid; app mid $RUNPATH,$PWD/mid:$PWD/b", "", undefined],
  "a RUNPATH switches off the RPATH above": [
    "mid $RUNPATH,$PWD/a; app mid $RPATH,$PWD/mid:$PWD/b",
    "",
    "RUNPATH",
  ],
  "a library is loaded once": [
    "mid $RPATH,$PWD/a; app mid $RUNPATH,$PWD/mid:$PWD/b -Wl,--no-as-needed -lleaf",
    "",
    "RUNPATH",
  ],
  "$ORIGIN is a program's real folder": [
    "app leaf $RUNPATH,'${ORIGIN}/../b'; mkdir -p x/y; mv bin x; leaf x/b; mkdir bin; ln -s ../x/bin/app bin",
    "",
    "RUNPATH",
  ],
  "$ORIGIN is where a library was found": [
    "mid $RUNPATH,'$ORIGIN'; ln -s ../mid/libmid.so b; app mid $RUNPATH,$PWD/b",
    "",
    "RUNPATH",
  ],
  "$LIB is expanded": [
    "leaf c/lib/$(gcc -print-multiarch); leaf c/lib64; app leaf $RUNPATH,$PWD/c/'$LIB'",
    "",
    "RUNPATH",
  ],
  "glibc-hwcaps comes first": [
    "leaf a/glibc-hwcaps/x86-64-v2; app leaf $RUNPATH,$PWD/a",
    "",
    "RUNPATH",
  ],
  "a library of another class is passed over": [
    "app leaf $RUNPATH,$PWD/a:$PWD/b; printf '\\1' | dd of=a/libleaf.so bs=1 seek=4 conv=notrunc",
    "",
    "RUNPATH",
  ],
  "one for another machine is passed over": [
    "app leaf $RUNPATH,$PWD/a:$PWD/b; printf '\\53' | dd of=a/libleaf.so bs=1 seek=18 conv=notrunc",
    "",
    "RUNPATH",
  ],
  "a file that is no library ends the search": [
    "app leaf $RUNPATH,$PWD/a:$PWD/b; seq 99 > a/libleaf.so",
    "",
    undefined,
  ],
  "a name with a slash is a path": [
    "mkdir bin; echo 'int leaf(); int main() { leaf(); }' | gcc -xc - -xnone b/libleaf.so -o bin/app",
    "a",
    "path",
  ],
};

const MUSL_CASES: typeof CASES = {
  "LD_LIBRARY_PATH comes before RPATH": ["app leaf $RPATH,$PWD/a", "b", "LD_LIBRARY_PATH"],
  "a RUNPATH serves the libraries below": ["mid; app mid $RUNPATH,$PWD/mid:$PWD/b", "", "RUNPATH"],
  "glibc-hwcaps is not searched": [
    "leaf a/glibc-hwcaps/x86-64-v2; app leaf $RUNPATH,$PWD/a",
    "",
    "RUNPATH",
  ],
  "the loader's own prefix names its folders": [
    "mkdir lib etc; l=$(cd /lib; echo ld-musl-*); cp /lib/$l lib; echo /lib:$PWD/b > etc/${l%.so.1}.path; app leaf -Wl,-dynamic-linker,$PWD/lib/$l",
    "",
    "default path",
  ],
};

const leafOf = ({ libraries }: LibraryTree) =>
  libraries.find(({ name }) => name.endsWith("libleaf.so"));

function searchAsTheLoader(compiler: string, cases: typeof CASES): void {
  it.for(Object.entries(cases))("%s", ([, [script, libraryPath, foundBy]]) => {
    const root = temporaryDirectory();
    sh(`${TOOLS.replaceAll("gcc", compiler)}; ${script}`, root);
    const real = sh(`LD_LIBRARY_PATH='${libraryPath}' bin/app 2>/dev/null || true`, root).trim();
    const tree = libraryTree(
      new Loader({ libraryPath, workingDirectory: root }).load(`${root}/bin/app`),
    );
    const leaf = leafOf(tree);
    expect(leaf?.foundBy).toBe(foundBy);
    expect(leaf ? sh(`realpath --relative-to=. $(dirname ${leaf.path})`, root).trim() : "").toBe(
      real,
    );
    expect(tree.missingLibraries.map(({ name }) => name)).toEqual(leaf ? [] : ["libleaf.so"]);
  });
}

describe.runIf(hasTools("musl-gcc"))("the search for a library of musl", () => {
  searchAsTheLoader("musl-gcc", MUSL_CASES);
});

describe.runIf(hasTools("gcc"))("the search for a library", () => {
  searchAsTheLoader("gcc", CASES);

  it("follows the includes of ld.so.conf where there is no cache", () => {
    const root = temporaryDirectory({
      "etc/ld.so.conf": "include conf.d/*.conf # all\ninclude ld.so.conf",
    });
    sh(
      `${TOOLS}; app leaf; mkdir etc/conf.d; echo $PWD/b/ > etc/conf.d/1.conf; echo $PWD/a > etc/conf.d/2.conf`,
      root,
    );
    const loader = new Loader({ systemConfiguration: `${root}/etc` });
    expect(leafOf(libraryTree(loader.load(`${root}/bin/app`)))).toMatchObject({
      path: `${root}/b/libleaf.so`,
      foundBy: "ld.so.conf",
      namedIn: `${root}/etc/conf.d/1.conf`,
    });
  });
});
