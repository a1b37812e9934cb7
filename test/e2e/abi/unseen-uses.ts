/* Builds that depend on a library's release in ways that their compilers' commands do not show. */
import type { LibraryChange } from "./library-change.ts";
import { asking, checked, GREP, hidden, WANTED } from "./release-numbers.ts";

const configure = (script: string) => `cat > configure << 'END'\n${script}\nEND\n. ./configure`;
const harmless = { breaks: false, verdict: "safe", evidence: undefined } as const;

/** The function changes its unit, and only a script tells the program. */
const choosing = {
  ...asking,
  header: "int delay(void);",
  after: `printf 'Name: api\\nDescription:\\nVersion: «1.2.7¦1.2.10»' > lib/api.pc`,
  program: "#ifdef MILLIS\n#define UNIT 1000\n#else\n#define UNIT 1\n#endif",
  programFlags: "$FLAGS -lapi",
};
const chosenIf = (test: string) =>
  `export PKG_CONFIG_PATH=old/lib; ${configure(`if ${test}; then FLAGS=-DMILLIS; fi`)}`;

export const SCRIPT_CHANGES: LibraryChange[] = [
  ...[
    "pkg-config --exists 'api >= 1.2.9'",
    "pkg-config --exists 'api > 1.2.7'",
    "[ $(pkg-config --modversion api | cut -d. -f3) -gt 8 ]",
  ].map((test) => ({
    ...choosing,
    name: `it chooses by ${test}`,
    beforeProgram: chosenIf(test),
    evidence: /may go another way now: a script/,
  })),
  {
    ...choosing,
    ...harmless,
    name: "it asks for a release that both exceed, and names the old one in a comment",
    library: "int delay(void) { return «2¦1 + 1»; } «¦int spare;»",
    beforeProgram: `${chosenIf("pkg-config --exists 'api >= 1.2.3'")}; echo '# api version 1.2.7' >> configure`,
  },
  {
    ...choosing,
    ...harmless,
    name: "its makefile has its own version beside the library's name",
    library: "int delay(void) { return «2¦1 + 1»; } «¦int spare;»",
    beforeProgram: "echo 'DEFS = -DPACKAGE_VERSION=OWN -DVERSION=OWN -DHAVE_LIBAPI' > Makefile",
  },
  ...[
    [
      "a macro",
      "grep -q API_HAS_MILLIS old/include/api.h",
      "printf '\\n#define API_HAS_MILLIS' >> include/api.h",
    ],
    ["a header", "[ -f old/include/millis.h ]", "echo > include/millis.h"],
    ["a program", "[ -f old/bin/api-millis ]", "mkdir bin; echo > bin/api-millis"],
  ].map(([what, test, addition]) => ({
    ...choosing,
    name: `it looks for ${what} without a compiler`,
    after: `«:¦${addition}»`,
    beforeProgram: chosenIf(test),
  })),
  {
    ...checked,
    name: "it encodes the number in its own way",
    beforeProgram: configure(`FLAGS=-DCODE=$((${GREP} + 40))`),
    programFlags: "$FLAGS -lapi",
    main: "show(start(CODE - 40));",
  },
  {
    ...hidden,
    name: "it writes a 0 that defines no name",
    header: checked.header.replace("2¦3", "0¦1"),
    beforeProgram: configure(`echo "int wanted(void) { return ${GREP}; }" > made.c`),
    programFlags: "made.c -lapi",
  },
  {
    ...checked,
    name: "it writes the number into a file that the program reads",
    beforeProgram: configure(`echo ${GREP} > app/number`),
    programFlags: `-DNUMBER=\\"$PWD/app/number\\" -lapi`,
    main: `show(start(fgetc(fopen(NUMBER, "r")) - '0'));`,
  },
  {
    ...choosing,
    name: "it tries a function, and leaves no record",
    header: "int delay(void); «¦int millis(void);»",
    library: `${asking.library} «¦int millis(void) { return 1; }»`,
    after: undefined,
    beforeProgram: `PATH=\${PATH#*:}; ${chosenIf("nm -D old/lib/libapi.so | grep -q millis")}`,
    evidence: /millis is new in the library, and .* has no record/,
  },
];

const UNWRAPPED = `${WANTED} > made.c; $SPACK_CC -Iold/include -c made.c`;

export const HIDDEN_SOURCE_CHANGES: LibraryChange[] = [
  ...[
    ["#define TEXT(x) #x\n#include TEXT(own/number.h)"],
    ["#define WHICH number\n#define OWN <own/WHICH.h>\n#include OWN"],
    ["#define TEXT(x) #x\n#define OWN TEXT(own/number.h)\n#include OWN"],
    ['#define OWN \\\n"own/number.h"\n#include OWN', "rm -r own"],
    [`#include /* It's <ours>. */ "own/number.h"`, "rm -r own"],
    [`#include /* It's <ours>. */ "own/number.h"`],
  ].map(([program, afterProgram]) => ({
    ...checked,
    name: `a header that ${afterProgram ? "is deleted" : "stays"}, by ${JSON.stringify(program)}`,
    beforeProgram: "mkdir own; echo '#define WANTED API_MINOR' > own/number.h",
    program,
    programFlags: "-I. -lapi",
    main: "show(start(WANTED));",
    afterProgram,
  })),
  {
    ...checked,
    ...harmless,
    name: "a header that macros name whole, a script that one names, and options in a file",
    beforeProgram: `printf '#!/bin/sh\\nexit 2' > wrapped.x; echo '#define SELF "wrapped.x"' > own.h; echo '-I. "-DOWN=<own.h>"' > options; echo 'int spare;' > spare.c; gcc @options -c spare.c`,
    program: "#define AGAIN OWN\n#include AGAIN /* A comment. */\n/*\n#include this too */",
    programFlags: "@options -lapi",
    main: "show(start(0));",
  },
  ...[
    [
      "a folder that Meson names after a library",
      `mkdir libown.so.p; ${WANTED} > libown.so.p/made.c`,
      "libown.so.p/made.c",
    ],
    ["a file of options in a link", `${WANTED} > made.c; echo made.c > options`, "@options"],
    ["a command that passes -x to the linker", `${WANTED} > made.c`, "-Wl,-x made.c"],
  ].map(([where, beforeProgram, flags]) => ({
    ...hidden,
    name: `a source in ${where}`,
    beforeProgram,
    programFlags: `${flags} -lapi`,
    evidence: /the consumer uses it/,
  })),
  {
    ...asking,
    name: "a probe that cpp reads from its input",
    beforeProgram: `CPP=$(dirname $(command -v gcc))/../cpp
      if printf '#include "api.h"\\n#ifndef API_HAS_MILLIS\\n#error\\n#endif' | $CPP > /dev/null 2>&1; then UNIT=1000; else UNIT=1; fi`,
    programFlags: "-DUNIT=$UNIT -lapi",
  },
  ...[
    [
      "has the name of one that it compiled",
      "echo 'int spare;' | gcc -xc - -c -o own/made.o",
      "made.o own/made.o",
    ],
    ["has another suffix", "mv made.o made.pic", "made.pic"],
    ["is in a static library", "ar rc own/libmade.a made.o", "-L own -lmade"],
    ["is in a file of options", "echo made.o > options", "@options"],
    ["only the linker is told of", ":", "-Wl,made.o"],
  ].map(([how, script, flags]) => ({
    ...hidden,
    name: `a deleted object that the wrapper did not compile, and that ${how}`,
    beforeProgram: `mkdir own; ${UNWRAPPED}; ${script}`,
    programFlags: `${flags} -lapi`,
    afterProgram: "rm -r own made.*",
    evidence: /has no record/,
  })),
];
