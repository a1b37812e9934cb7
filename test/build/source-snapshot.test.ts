import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import {
  sourceChange,
  watchSources,
  type SourceSnapshot,
} from "../../src/build/source-snapshot.ts";
import { hasTools } from "../support/requirements.ts";
import { temporaryDirectory } from "../support/temporary.ts";

function project(setUp = "") {
  const folder = `${temporaryDirectory({ "p/a.c": "1", "p/sub/b.c": "1", "shared/c.h": "1" })}/p`;
  const sh = (script: string) =>
    execFileSync("bash", ["-ec", script], { cwd: folder, encoding: "utf8", stdio: "pipe" });
  let snapshot: SourceSnapshot | undefined;
  const build = (during = "") => {
    const stop = watchSources(folder, snapshot);
    sh(during);
    return (snapshot = stop());
  };
  sh(setUp);
  return { sh, build, change: () => snapshot && sourceChange(folder, snapshot) };
}

test.each([
  ["true", undefined],
  ["ln a.c ../hard-link", undefined],
  ["touch -d tomorrow a.c", "a.c has changed"],
  ["echo -n 2 >../new; touch -r a.c ../new; cp -p ../new a.c", "a.c has changed"],
  ["chmod +x a.c", "a.c has changed"],
  ["rm sub/b.c", "sub/b.c is gone"],
  ["touch -d 2001-01-01 $'caf\\xe9'", "caf\udce9 is new"],
  ["echo 2 >../shared/c.h", "linked/c.h has changed"],
  ["mkdir .spack-env v; touch .spack-env/x spack.lock v/.spack-view v/x; ln -s v view", undefined],
])("after `%s`: %s", (script, expected) => {
  const { sh, build, change } = project("ln -s ../shared linked; ln -s . self; ln -s loop loop");
  build();
  sh(script);
  expect(change()).toBe(expected);
});

test("what is edited or added during each build is still to be built", () => {
  const { build, change } = project();
  for (const text of ["22", "333"]) {
    build(`echo ${text} >a.c`);
    expect(change()).toBe("a.c was written during the last build");
  }
  for (const text of ["1", "22"]) {
    build(`echo ${text} >sub/new.c`);
    expect(change()).toBe("sub/new.c was written during the last build");
  }
  for (const name of ["first.h", "VERSION", "go.mod"]) {
    build(`echo 1 >${name}`);
    expect(change()).toBe(`${name} was written during the last build`);
  }
  build();
  expect(change()).toBeUndefined();
});

test("what a compiler writes among the sources is no edit", () => {
  const { build, change } = project();
  build("date +%N | tee a.o >b.mod; cp /bin/true app; touch configured");
  expect(change()).toBeUndefined();
});

test("a build among the sources comes to rest", () => {
  const { build, change } = project("date +%N >config.log");
  const compile = "date +%N | tee config.log a.o >a.d; cp /bin/true app; sed -i s/1/2/ a.c";
  build(compile);
  expect(change()).toBe("a.c was written during the last build");
  build(compile);
  expect(change()).toBeUndefined();
});

test.runIf(hasTools("make"))("make sees an edit that came with an old time", () => {
  const { sh, build } = project("printf 'a.o: a.c\\n\\tcp a.c a.o\\n' >Makefile");
  build("make");
  sh("echo 2 >a.c; touch -d 2001-01-01 a.c; sleep 0.02");
  build("make");
  expect(sh("cat a.o")).toBe("2\n");
});

describe.runIf(hasTools("git"))("git", () => {
  test("what it ignores is passed over, also in a submodule, unless it is tracked", () => {
    const { sh, build, change } = project(
      `git init -q; printf '*.c\\nout/\\n' >.gitignore; git add -f a.c
       git init -q sub; echo notes >sub/.gitignore`,
    );
    build();
    sh("mkdir out; touch out/x scratch.c sub/notes");
    expect(change()).toBeUndefined();
    sh("echo 2 >>sub/b.c");
    expect(change()).toBe("sub/b.c has changed");
    sh("echo 2 >>a.c");
    expect(change()).toBe("a.c has changed");
  });

  test("a repository that ignores the whole folder has no say", () => {
    const { sh, build, change } = project("git init -q ..; echo '*' >../.gitignore");
    build();
    sh("echo 2 >>a.c");
    expect(change()).toBe("a.c has changed");
  });
});
