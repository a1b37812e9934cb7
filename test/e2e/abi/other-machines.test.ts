/* 32-bit and big-endian files, made by real linkers and run by their own loaders under QEMU. */
import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { checkReplacement } from "../../../src/abi/check.ts";
import { readBinary } from "../../../src/elf/binary.ts";
import { readSymbols } from "../../../src/elf/symbols.ts";
import { rewrite, sh, symbolsByReadelf, symbolsByReader } from "../../elf/support.ts";
import { hasTools } from "../../support/requirements.ts";
import { temporarySandbox } from "../../support/temporary.ts";

const MACHINES = [
  {
    name: "i686",
    bits: 32,
    bigEndian: false,
    triple: "i686",
    qemu: "i386",
    loader: "ld-linux.so.2",
    ld: "ld -m elf_i386",
  },
  {
    name: "ppc",
    bits: 32,
    bigEndian: true,
    triple: "powerpc",
    qemu: "ppc",
    loader: "ld.so.1",
    ld: "powerpc-linux-gnu-ld --secure-plt",
  },
  {
    name: "s390x",
    bits: 64,
    bigEndian: true,
    triple: "s390x",
    qemu: "s390x",
    loader: "ld64.so.1",
    ld: "s390x-linux-gnu-ld",
  },
];

const SOURCES = {
  "api.c": `struct pair { EXTRA int value; }; int base = 40;
    int add(struct pair *p) { return base + p->value; }`,
  "api.map": "V1 { global: add; base; local: *; };",
  "main.c": `struct pair { int value; }; extern int base; int add(struct pair *); void _exit(int);
    void _start(void) { struct pair p = { 1 }; base++; _exit(add(&p)); }`,
};

describe.for(MACHINES)("$name", ({ name, bits, bigEndian, triple, qemu, loader, ld }) => {
  const system = `/usr/${triple}-linux-gnu/lib`;
  const tools = [
    "clang",
    "gcc",
    "abidiff",
    "readelf",
    `qemu-${qemu}`,
    ld.split(" ")[0],
    `${system}/${loader}`,
  ];

  function build(linkFlags = "") {
    const sandbox = temporarySandbox(SOURCES);
    const { root } = sandbox;
    const cc = `clang --target=${triple}-linux-gnu -g -c`;
    sh(
      `mkdir -p old/lib new/lib host app; ln -s ${system} sys
      ${cc} -fPIC -DEXTRA= api.c -o old.o; ${cc} -fPIC '-DEXTRA=int first;' api.c -o new.o; ${cc} -fno-pic main.c
      for one in old new; do
        ${ld} ${linkFlags} -shared -soname libapi.so.1 --version-script api.map $one.o -o $one/lib/libapi.so.1
      done
      ${ld} ${linkFlags} main.o old/lib/libapi.so.1 sys/libc.so.6 -o app/app -dynamic-linker ${root}/sys/${loader} \\
        --disable-new-dtags -rpath ${root}/host:${root}/old/lib:${root}/sys`,
      root,
    );
    const run = async () => (await sandbox.spawn(`qemu-${qemu}`, ["app/app"])).exitCode;
    return { sandbox, root, run, app: `${root}/app/app` };
  }

  it.runIf(hasTools(...tools))("is read, resolved and checked", async () => {
    const { sandbox, root, run, app } = build();
    sh("gcc -shared -xc /dev/null -o host/libapi.so.1", root);
    expect(await run()).toBe(42);
    expect(readBinary(app)).toMatchObject({
      bits,
      bigEndian,
      needed: ["libapi.so.1", "libc.so.6"],
    });
    for (const path of [app, `${root}/old/lib/libapi.so.1`, `${system}/libc.so.6`])
      expect(symbolsByReader(path)).toEqual(
        symbolsByReadelf(sh(`readelf -W --dyn-syms ${path}`, root)),
      );
    expect(readSymbols(app).needs.find((one) => one.name === "base")).toMatchObject({
      isCopied: true,
      size: 4,
    });

    const [graph] = JSON.parse(await sandbox.tspack("elf", "graph", "--strict", "--json", app));
    expect(graph.architecture).toBe(name);
    expect(graph.symbols).toContainEqual(
      expect.objectContaining({
        name: "add",
        version: "V1",
        provider: `${root}/old/lib/libapi.so.1`,
      }),
    );
    const { evidence } = await checkReplacement({
      consumerPrefixes: [`${root}/app`],
      originalPrefix: `${root}/old`,
      replacementPrefix: `${root}/new`,
      variables: process.env,
    });
    expect(evidence.map(({ message }) => message)).toContain(
      "Member value of pair changed from byte 0 to byte 4.",
    );
  });

  it.runIf(hasTools(...tools)).for([
    ["with a note to spare", "--build-id --hash-style=gnu"],
    ["without one", "--hash-style=sysv"],
  ])("runs after its paths have grown, %s", async ([, flags]) => {
    const { root, run, app } = build(flags);
    const symbols = symbolsByReader(app);
    const far = `${root}/${"further-".repeat(20)}away`;
    sh(`mkdir ${far}; mv old sys ${far}`, root);
    expect(await run()).not.toBe(42);
    rewrite(app, (path) => path.replace(root, far));
    expect(await run()).toBe(42);
    const shown = sh(`readelf -W -a ${app} 2>&1`, root);
    expect(shown).toContain(`interpreter: ${far}/sys/${loader}]`);
    expect(shown).toContain(`rpath: [${far}/host:${far}/old/lib:${far}/sys]`);
    expect(shown).not.toMatch(/readelf: (Error|Warning)/);
    expect(symbolsByReader(app)).toEqual(symbols);

    // Without sections, the number of symbols must come from the hash table.
    const library = `${far}/old/lib/libapi.so.1`;
    const exported = symbolsByReader(library);
    const count = bits === 64 ? 60 : 48;
    writeFileSync(library, readFileSync(library).fill(0, count, count + 4));
    expect(symbolsByReader(library)).toEqual(exported);
  });
});
