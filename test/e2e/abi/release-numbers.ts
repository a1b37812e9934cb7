import type { LibraryChange } from "./library-change.ts";

const MINOR = "#define API_MAJOR 1\n#define API_MINOR «2¦3»\n";
const STRING = `#define API_VERSION "«1.2.7¦1.2.8»"\n`;
const harmless = { breaks: false, verdict: "safe", libraryFlags: "-g0 -O2" } as const;
const breaking = {
  ...harmless,
  breaks: true,
  verdict: "unknown",
  evidence: /release number/,
} as const;

/** Nothing in these names tells that the library checks its argument. */
export const checked = {
  ...breaking,
  header: `${MINOR}int start(int);`,
  library: "int start(int n) { return n == API_MINOR; }",
  main: "show(start(API_MINOR));",
};
export const hidden = { ...checked, program: "int wanted(void);", main: "show(start(wanted()));" };
export const WANTED = `printf '#include "api.h"\\nint wanted(void) { return API_MINOR; }\\n'`;
export const GREP = "$(sed -n 's/.define API_MINOR //p' old/include/api.h)";
/** The compiler now searches the folder `system`, and no command says so. */
const SYSTEM = `mkdir system; printf '#!/bin/sh\\nexec %s -idirafter %s "$@"' $SPACK_CC $PWD/system > cc
  chmod +x cc; export SPACK_CC=$PWD/cc`;

const IN_C: LibraryChange[] = [
  {
    ...harmless,
    name: "numbers, comments and functions that the program does not use",
    header: `${MINOR}${STRING}#define API_AT_LEAST(n) (API_MINOR >= (n))\n«¦/* Since 1.3. */ int two(void);»
      int start(int); static inline int begin(void) { return start(API_MINOR); } int one(void);`,
    library:
      "int start(int n) { return n == API_MINOR; } int one(void) { return 1; } «¦int two(void) { return 2; }»",
    main: "show(one());",
  },
  {
    ...checked,
    ...harmless,
    evidence: undefined,
    name: "a bundled copy of the library that is not compiled, and macros that name other files",
    program: '#define RANDOM "/dev/zero"\n#define PIPE "pipe"\n#define PACKAGE "built"',
    beforeProgram: `mkfifo pipe; printf '#x "a\\0b" API_MINOR' > built; mkdir bundled; cp old/include/api.h bundled; ${WANTED} > bundled/api.c`,
    main: "show(start(0));",
  },
  {
    ...checked,
    ...harmless,
    evidence: undefined,
    name: "a macro that the program has its own of, in a header that it does not include",
    before: `echo '#define PACKAGE_STRING "api «1.2¦1.3»"' > include/api_config.h`,
    program: '#define PACKAGE_STRING "app"',
    main: "show(start(sizeof PACKAGE_STRING));",
  },
  ...[
    ["a link of the library's", "", "alias.h"],
    ["a link of its own", "ln -s old/include/number.h own.h", "own.h"],
    ["a copy", "cp -p old/include/number.h .", "number.h"],
    ["a copy with another name", "cp old/include/number.h own.h", "own.h"],
  ].map(([what, beforeProgram, file]) => ({
    ...checked,
    name: `in a header that the program reads through ${what}`,
    before: `printf '${MINOR}' > include/number.h; ln -s number.h include/alias.h; touch -d 2001-01-01 include/*`,
    header: "int start(int);",
    library: `#include "number.h"\n${checked.library}`,
    beforeProgram,
    program: `#include "${file}"`,
  })),
  { ...checked, name: "a bare minor number that the program hands over" },
  {
    ...checked,
    name: "a bare minor number that the program compares",
    header: `${MINOR}extern const int level;`,
    library: "const int level = API_MINOR;",
    main: "show(level == API_MINOR);",
  },
  {
    ...checked,
    name: "a number that the program tests with #if",
    program: "#if API_MINOR < 3\n#define WANTED 2\n#else\n#define WANTED 3\n#endif",
    main: "show(start(WANTED));",
  },
  {
    ...checked,
    name: "through two macros of the library",
    header: `${checked.header}\n#define LEVEL API_MINOR\n#define START() start(LEVEL)`,
    main: "show(START());",
  },
  {
    ...checked,
    name: "through a macro that the number chooses",
    header: `${checked.header}\n#if API_MINOR < 3\n#define LEVEL 2\n#else\n#define LEVEL 3\n#endif`,
    main: "show(start(LEVEL));",
  },
  {
    ...checked,
    name: "through a file that the number chooses",
    before: "echo '#define LEVEL 2' > include/a.h; echo '#define LEVEL 3' > include/b.h",
    header: `${checked.header}\n#if API_MINOR < 3\n#include "a.h"\n#else\n#include "b.h"\n#endif`,
    main: "show(start(LEVEL));",
  },
  {
    ...checked,
    name: "through an inline function",
    header: `${checked.header} static inline int begin(void) { return start(API_MINOR); }`,
    main: "show(begin());",
  },
  {
    ...checked,
    name: "in a constructor that the header brings",
    header: `${MINOR}void start(int); int good(void);\n#define FIRST __attribute__((constructor))
      static FIRST void begin(void) { start(API_MINOR); }`,
    library:
      "static int ok = 1; void start(int n) { ok &= n == API_MINOR; } int good(void) { return ok; }",
    main: "show(good());",
  },
  {
    ...checked,
    name: "in a variable that the header defines",
    header: `${MINOR}__attribute__((weak)) int built_with = API_MINOR; int good(void);`,
    library: "int good(void) { return built_with == API_MINOR; }",
    main: "show(good());",
  },
  ...[
    ["#define GET(part) API_##part", "GET(MINOR)"],
    ["#define JOIN(a, b) a##_##b", "JOIN(API, MINOR)"],
    ["#define CAT(a, b) a##b\n#define JOIN(a, b) CAT(a, b)\n#define END NOR", "JOIN(API_MI, END)"],
    ["", "API_MI\\\nNOR"],
  ].map(([program, number]) => ({
    ...checked,
    name: `a name that is pieced together, ${JSON.stringify(number)}`,
    program,
    main: `show(start(${number}));`,
  })),
  {
    ...checked,
    name: "a name on the command line",
    programFlags: "-DWANTED=API_MINOR -lapi",
    main: "show(start(WANTED));",
  },
  ...[
    ["own.h", '#include "own.h"', ""],
    ["größe.h", '/* A comment first. */ #include "größe.h"', ""],
    ["own/own.h", "#include <own.h>", "-I own"],
    ["own.h", "", "-include own.h"],
    ["own.h", "#define TEXT(x) #x\n#include TEXT(own.h)", ""],
    ["own/own.h", "#include OWN", `-Iown '-DOWN=<own.h>'`],
    ["mid/include/mid.h", "#include <mid.h>", "-isystem mid/include"],
  ].map(([file, program, flags]) => ({
    ...checked,
    name: `in ${file}, by ${JSON.stringify(program || flags)}`,
    beforeProgram: `mkdir -p $(dirname ${file}); echo '#define WANTED API_MINOR' > ${file}`,
    program,
    programFlags: `${flags} -lapi`,
    main: "show(start(WANTED));",
  })),
  {
    ...hidden,
    name: "in a source that is generated and deleted",
    beforeProgram: `${WANTED} > made.c; gcc -Iold/include -c made.c; rm made.c`,
    programFlags: "made.o -lapi",
  },
  {
    ...hidden,
    name: "in a source on standard input",
    beforeProgram: `${WANTED} | gcc -Iold/include -xc - -c -o made.o`,
    programFlags: "made.o -lapi",
  },
  {
    ...hidden,
    name: "in a source that a file of options names",
    beforeProgram: `${WANTED} > made.c; echo made.c > options; gcc -Iold/include -c @options`,
    programFlags: "made.o -lapi",
  },
  {
    ...checked,
    name: "in a source that is compiled without the wrapper",
    beforeProgram: `printf '#include "api.h"\\nint begin(void) { return start(API_MINOR); }' | $SPACK_CC -Iold/include -xc - -c -o made.o`,
    program: "int begin(void);",
    programFlags: "made.o -lapi",
    main: "show(begin());",
  },
  ...[
    ["an object", "$SPACK_CC -Iold/include -c made.c", "made.o"],
    ["an object that is deleted", "$SPACK_CC -Iold/include -c made.c", "made.o", "rm made.o"],
    [
      "a static library",
      "$SPACK_CC -Iold/include -c made.c -o made-with-a-long-name.o; ar rc libmade.a made*.o; rm made*.o",
      "-L. -lmade",
    ],
    [
      "a library of its own",
      "$SPACK_CC -Iold/include -shared -fPIC made.c -Wl,--no-as-needed -o app/libmade.so",
      "$PWD/app/libmade.so",
    ],
  ].map(([what, script, flags, afterProgram]) => ({
    ...hidden,
    name: `in ${what}, compiled without the wrapper, that calls nothing`,
    beforeProgram: `${WANTED} > made.c; ${script}`,
    programFlags: `${flags} -lapi`,
    afterProgram,
    evidence: /has no record/,
  })),
  {
    ...hidden,
    ...harmless,
    evidence: undefined,
    name: "objects that the wrapper compiled, moved and archived, and a source on standard input",
    beforeProgram: `echo 'int wanted(void) { return 0; }' | gcc -xc - -c -o a-long-name-for-an-object.o
      echo 'int spare;' > spare.c; gcc -c spare.c; mkdir moved; mv *.o moved; ar rc libmade.a moved/*`,
    programFlags: "libmade.a -lapi",
  },
  ...[
    ["deleted", "rm -r own"],
    ["rewritten", "echo > own/deep/number.h"],
  ].map(([fate, afterProgram]) => ({
    ...checked,
    name: `in a header that the build has ${fate}`,
    beforeProgram: `mkdir -p own/deep; echo '#include "deep/number.h"' > own/own.h
      echo '#define WANTED API_MINOR' > own/deep/number.h`,
    program: "#include <own.h>",
    programFlags: "-Iown -lapi",
    main: "show(start(WANTED));",
    afterProgram,
    evidence: /the consumer uses it/,
  })),
  {
    ...checked,
    name: "in a header of the compiler's",
    beforeProgram: `${SYSTEM}; echo '#define WANTED API_MINOR' > system/other.h`,
    program: "#include <other.h>",
    main: "show(start(WANTED));",
    evidence: /the consumer uses it/,
  },
  {
    ...checked,
    ...harmless,
    evidence: undefined,
    name: "the system's own copy of the library, which the dependency hides",
    beforeProgram: `${SYSTEM}; cp old/include/api.h system`,
    program: "#define AGAIN <api.h>",
    main: "show(start(0));",
  },
  ...[
    ["an option", `FLAGS=-DWANTED=${GREP}`],
    ["an option of the preprocessor", `FLAGS=-Wp,-DSPARE,-DWANTED=${GREP}`],
    ["a header", `echo "#define WANTED ${GREP}" > own.h; FLAGS='-include own.h'`],
    ["a constant", `echo "static const int WANTED = ${GREP};" > own.h; FLAGS='-include own.h'`],
  ].flatMap(([where, beforeProgram]) =>
    ["0¦1", "2¦3"].map((numbers) => ({
      ...checked,
      name: `a bare ${numbers[0]} that a script put into ${where}`,
      header: checked.header.replace("2¦3", numbers),
      beforeProgram,
      programFlags: "$FLAGS -lapi",
      main: "show(start(WANTED));",
      evidence: /a script may have put/,
    })),
  ),
  {
    ...breaking,
    name: "a number that a script made of the parts of pkg-config's release",
    header: "int start(int);",
    library: "int start(int n) { return n == «10207¦10208»; }",
    after: "echo 'Version: «1.2.7¦1.2.8»' > lib/api.pc",
    programFlags: `-DWANTED=$(awk -F'[ .]' '{ print $2 * 10000 + $3 * 100 + $4 }' old/lib/api.pc) -lapi`,
    main: "show(start(WANTED));",
    evidence: /a script has the 10207/,
  },
  {
    ...checked,
    ...harmless,
    evidence: undefined,
    name: "a generated header whose flags, probes and own release have the old number by chance",
    header: checked.header.replace("2¦3", "1¦2"),
    beforeProgram: `printf '/* Define to 1. */\\n#define HAVE_X 1\\n#define UNUSED 1\\n#define APP_VERSION_MINOR 1\\n' > config.h
      echo 'const int probe = 1;' > conftest.c; gcc -c conftest.c`,
    program: '#include "config.h"\n#if HAVE_X && !defined(HAVE_Y)\n#endif /* HAVE_X */',
    programFlags: "-DHAVE_Y=1 -lapi",
    main: "show(start(0) + APP_VERSION_MINOR); /* HAVE_X */",
  },
  ...[
    {
      ...harmless,
      name: "the old number in a line of a template",
      evidence: undefined,
      main: "show(start(0) + SIZE);",
    },
    {
      name: "a number that a script put into a template",
      line: "#define WANTED @MINOR@",
      main: "show(start(WANTED));",
    },
  ].map(({ line = "", ...change }) => ({
    ...checked,
    ...change,
    beforeProgram: `printf '#define SIZE 2\\n${line}\\n' > own.h.in; touch -d 2001-01-01 own.h.in
      sed "s/@MINOR@/${GREP}/" own.h.in > own.h`,
    program: '#include "own.h"',
  })),
  {
    ...checked,
    name: "in a library between the two",
    middle: "int begin(void) { return start(API_MINOR); }",
    program: "int begin(void);",
    main: "show(begin());",
  },
  {
    ...breaking,
    name: "a release that the build had from pkg-config",
    header: "const char *describe(void);",
    library: 'const char *describe(void) { return "«1.0¦1.1»"; }',
    after: "echo 'Version: «1.0¦1.1»' > lib/api.pc",
    programFlags: `-DWANTED=\\"$(sed 's/.* //' old/lib/api.pc)\\" -lapi`,
    main: "show(!__builtin_strcmp(describe(), WANTED));",
  },
];

const handed = {
  ...breaking,
  header: `${STRING}struct stream { const char *seen; }; typedef struct stream *handle;
    int start(handle s, const char *version); int good(handle s);\n#define START(s) start((s), API_VERSION)`,
  main: "struct stream s = { 0 }; show(START(&s)); show(good(&s));",
};
const handedTo = (body: string, good = "1", helpers = "") =>
  `#include <string.h>\n${helpers} int start(handle s, const char *v) { ${body} } int good(handle s) { return ${good}; }`;
const handedLast = (test: string) => ({
  header: `${STRING}int start(int, int, int, int, int, int, const char *); int begin(const char *, int);\n#define BEGIN() begin(API_VERSION, 1)`,
  library: `int start(int a, int b, int c, int d, int e, int f, const char *v) { return v && ${test} ? a + f : 0; }
    int begin(const char *v, int n) { return start(n, 2, 3, 4, 5, 6, v); }`,
  main: "show(BEGIN());",
});

const HANDED_STRINGS: LibraryChange[] = [
  {
    ...handed,
    name: "a string that the library hands to a function which the program overrides",
    header: `${handed.header}\nint hook(const char *);`,
    library: handedTo("return hook(v);", "API_VERSION[4]", "int hook(const char *v) { return 1; }"),
    program: "int hook(const char *v) { return v[4] == good(0); }",
    main: "show(START(0));",
  },
  {
    ...handed,
    ...harmless,
    evidence: undefined,
    name: "a string of which the library reads only the start",
    library: handedTo("return v && v[0] == API_VERSION[0] && v[2] == API_VERSION[2];"),
  },
  {
    ...harmless,
    ...handedLast("v[0] == '1'"),
    libraryFlags: "-g0 -O2 -fno-plt -fcf-protection",
    name: "that, in a hardened build",
  },
  { ...harmless, ...handedLast("v[0] == '1'"), name: "that, on the stack of another function" },
  {
    ...breaking,
    ...handedLast("v[4] == API_VERSION[4]"),
    name: "its end, on the stack of another function",
  },
  {
    ...breaking,
    name: "a string that the library reads after a long jump",
    header: `${STRING}int start(int, int, int, int, int, int, const char *);\n#define START() start(1, 2, 3, 4, 5, 6, API_VERSION)`,
    library: `#include <setjmp.h>\nstatic jmp_buf back;
      __attribute__((noipa)) static int jump(int n) { if (n) longjmp(back, 1); return 0; }
      __attribute__((noipa)) static int one(void) { return 1; }
      __attribute__((noipa)) static int leave(void) { return jump(one()) + 1; }
      int start(int a, int b, int c, int d, int e, int f, const char *v) {
        const char *volatile kept = 0;
        if (setjmp(back)) return kept[4] == API_VERSION[4];
        kept = v; leave(); return 0;
      }`,
    main: "show(START());",
  },
  ...[
    ["reads the digit that changed", "return v[4] == API_VERSION[4];"],
    ["compares whole", "return !strcmp(v, API_VERSION);"],
    ["compares as one word", "return !memcmp(v + 1, API_VERSION + 1, 4);"],
    ["walks", "int n = 0; while (*v) n += *v++; return n == 244 + «2¦3»;"],
    ["reads at a computed place", "return v[4 + !!s->seen] == API_VERSION[4];"],
    ["reads on one path only", "return s->seen ? v[0] == '1' : v[4] == API_VERSION[4];"],
    ["keeps for later", "s->seen = v; return v[0] == '1';", "s->seen[4] == API_VERSION[4]"],
    [
      "hands to a callback",
      "return test(v);",
      "1",
      "static int last(const char *v) { return v[4] == API_VERSION[4]; } static int (*volatile test)(const char *) = last;",
    ],
    [
      "hands on by its address",
      "return last(&v);",
      "1",
      "int last(const char **v) { return (*v)[4] == API_VERSION[4]; }",
    ],
    [
      "gets back from a function",
      "return same(v)[4] == API_VERSION[4];",
      "1",
      "const char *same(const char *v) { return v; }",
    ],
    [
      "keeps across a call",
      "int n = other(1); return v[4] == API_VERSION[4] ? n : 0;",
      "1",
      "int other(int n) { return n; }",
    ],
  ].map(([does, ...parts]) => ({
    ...handed,
    name: `a string that the library ${does}`,
    library: handedTo(...(parts as [string])),
  })),
  {
    ...breaking,
    name: "a string that comes back to the program",
    header: `${STRING}const char *echo(const char *); int good(const char *);\n#define ECHO() echo(API_VERSION)`,
    library:
      "const char *echo(const char *v) { return v; } int good(const char *v) { return v[4] == API_VERSION[4]; }",
    main: "show(good(ECHO()));",
  },
  ...[
    ["double", ""],
    ["long REAL", "#define REAL double"],
    ["pair", "typedef int pair __attribute__((vector_size(2 * sizeof(int))));"],
  ].map(([type, definition]) => ({
    ...breaking,
    name: `a string after a ${type}, which takes no general register`,
    header: `${STRING}${definition}\nint start(${type}, const char *);\n#define START(x) start(x, API_VERSION)`,
    library: `int start(${type} x, const char *v) { return v[4] == API_VERSION[4]; }`,
    main: `${type} x = { 1 }; show(START(x));`,
  })),
];

const cxx = { ...checked, compiler: "g++" };
const constant = "namespace api { constexpr int version_minor = «2¦3»; int start(int); }";
const inNamespace = {
  ...cxx,
  header: constant,
  library: "int api::start(int n) { return n == version_minor; }",
};

const IN_CXX: LibraryChange[] = [
  {
    ...inNamespace,
    ...harmless,
    evidence: undefined,
    name: "C++: a constant that the program does not use",
    main: "show(api::start(0));",
  },
  {
    ...inNamespace,
    name: "C++: a constant that it uses",
    main: "show(api::start(api::version_minor));",
  },
  {
    ...cxx,
    name: "C++: a default argument",
    header: `${MINOR}int start(int = API_MINOR);`,
    main: "show(start());",
  },
  {
    ...cxx,
    name: "C++: an inline constructor",
    header: `${checked.header} struct Session { int ok; Session() : ok(start(API_MINOR)) {} };`,
    main: "show(Session().ok);",
  },
  {
    ...cxx,
    name: "C++: an object that the header constructs",
    header: `${MINOR}struct Check { Check(int); }; static Check check = API_MINOR; int good();`,
    library:
      "static int bad; Check::Check(int n) { bad |= n != API_MINOR; } int good() { return !bad; }",
    main: "show(good());",
  },
  {
    ...cxx,
    name: "C++: a function that only the standard library names",
    header: `#include <algorithm>\n${checked.header}
      namespace n { struct A { int x; }; static inline void swap(A &a, A &) { a.x = start(API_MINOR); } }`,
    main: "n::A a[2] = {}; std::reverse(a, a + 2); show(a[0].x + start(0));",
  },
];

const fortran = {
  ...breaking,
  compiler: "gfortran",
  header: "integer, parameter :: api_version_minor = «2¦3»",
  library: "logical function start(n)\nstart = n == api_version_minor\nend function",
};

const IN_FORTRAN: LibraryChange[] = [
  {
    ...fortran,
    ...harmless,
    evidence: undefined,
    name: "Fortran: a constant that the program does not use",
    main: "print *, START(0)",
  },
  {
    ...fortran,
    name: "Fortran: a constant in another case",
    main: "print *, start(API_Version_Minor)",
  },
  {
    ...fortran,
    name: "Fortran: a name across two lines",
    main: "print *, start(api_ver&\n  ! comment\n  &sion_minor)",
  },
  {
    ...fortran,
    name: "Fortran: an included file",
    beforeProgram: "echo 'integer :: wanted = api_version_minor' > own.inc",
    program: "include 'own.inc'",
    main: "print *, start(wanted)",
  },
  {
    ...fortran,
    name: "Fortran: blanks within a name, in fixed form",
    beforeProgram: `printf '      integer function wanted()\\n      use api\\n      wanted = api_ ver\\nC comment\\n     &sion_minor\\n      end\\n' > own.f`,
    programFlags: "own.f -lapi",
    program: "integer, external :: wanted",
    main: "print *, start(wanted())",
  },
  {
    ...fortran,
    name: "Fortran: a constant that is made of it",
    evidence: /level changed/,
    header: `${fortran.header}\ninteger, parameter :: level = api_version_minor`,
    main: "print *, start(level)",
  },
];

/** The function changes its unit, and the headers gain something by which a consumer can tell. */
export const asking = {
  ...breaking,
  evidence: /is new in the library, and the consumer's build asked for it/,
  header: "«¦#define API_HAS_MILLIS 1»\nint delay(void);",
  library: "int delay(void) { return «2¦2000»; }",
  main: "show(delay() / UNIT);",
};
const unitIf = (test: string) => `#if ${test}\n#define UNIT 1000\n#else\n#define UNIT 1\n#endif`;
const probed = (code: string) =>
  `printf '#include "api.h"\\nint main(void) { ${code}; }' > conftest.c
  if gcc conftest.c -Lold/lib -lapi 2> /dev/null; then UNIT=1000; else UNIT=1; fi; rm conftest.c`;

export const NEW_NAME_CHANGES: LibraryChange[] = [
  { ...asking, name: "a macro that the program tests", program: unitIf("defined API_HAS_MILLIS") },
  {
    ...asking,
    name: "a macro that it pastes together",
    program: `#define HAS(what) API_HAS_##what\n${unitIf("HAS(MILLIS)")}`,
  },
  {
    ...asking,
    name: "a macro that another package's header tests",
    beforeProgram: `mkdir -p mid/include; echo '${unitIf("API_HAS_MILLIS")}' > mid/include/mid.h`,
    program: "#include <mid.h>",
    programFlags: "-Imid/include -lapi",
  },
  {
    ...asking,
    name: "a macro, and a program that has no record",
    beforeProgram: "PATH=${PATH#*:}",
    program: unitIf("API_HAS_MILLIS"),
    evidence: /API_HAS_MILLIS is new in the library, and .* has no record/,
  },
  {
    ...asking,
    name: "a header that the program looks for",
    header: "int delay(void);",
    before: "«:¦mkdir include/api; echo > include/api/millis.h»",
    program: unitIf("__has_include(<api/millis.h>)"),
  },
  ...[
    ["a function", "int millis(void);", "int millis(void) { return 1; }", "millis()"],
    ["an enumerator", "enum { MILLIS };", "", "MILLIS"],
  ].map(([what, declaration, definition, use]) => ({
    ...asking,
    name: `${what} that its configure script tries`,
    header: `int delay(void); «¦${declaration}»`,
    library: `${asking.library} «¦${definition}»`,
    beforeProgram: probed(use),
    programFlags: "-DUNIT=$UNIT -lapi",
  })),
  {
    ...asking,
    name: "a function whose name a parameter had",
    header: "int delay(void); int wait_for(int millis); «¦int millis(void);»",
    library: `${asking.library} «¦int millis(void) { return 1; }»`,
    beforeProgram: probed("millis()"),
    programFlags: "-DUNIT=$UNIT -lapi",
  },
  {
    ...asking,
    compiler: "g++",
    name: "a C++ function that its configure script tries",
    header: "int delay(); namespace api { «¦int millis();» }",
    library: `${asking.library} «¦int api::millis() { return 1; }»`,
    beforeProgram: probed("api::millis()").replace("gcc", "g++"),
    programFlags: "-DUNIT=$UNIT -lapi",
  },
  {
    ...asking,
    ...harmless,
    evidence: undefined,
    name: "a macro that the program does not test",
    library: "int delay(void) { return «2¦1 + 1»; } «¦int spare;»",
    program: unitIf("API_HAS_NANOS"),
  },
];

export const RELEASE_NUMBER_CHANGES = [...IN_C, ...HANDED_STRINGS, ...IN_CXX, ...IN_FORTRAN];
