import { doubtful } from "./breaking-shared.ts";
import type { LibraryChange } from "./library-change.ts";

const release = { ...doubtful, libraryFlags: "-g0 -O2" } as const;
const harmless = { ...release, breaks: false, verdict: "safe" } as const;
const point = {
  library: "int x_of(struct point *p) { return p->x; }",
  main: "static struct point p[4] = { { .tag = 1, .x = 2 } }; show(x_of(p));",
};
const half = { library: "int half(number x) { return x / 2; }", main: "show(half(42));" };

export const HEADER_CHANGES: LibraryChange[] = [
  {
    ...release,
    ...point,
    name: "a pragma that packs",
    header: "«¦#pragma pack(1)»\nstruct point { char tag; int x; }; int x_of(struct point *);",
  },
  {
    ...release,
    ...point,
    name: "a new macro that an #ifdef has always tested",
    header: `«¦#define WIDE»\nstruct point { char tag;\n#ifdef WIDE\nlong y;\n#endif\nint x; }; int x_of(struct point *);`,
  },
  {
    ...release,
    ...point,
    name: "a condition turned round",
    header: `struct point { char tag;\n#«ifdef¦ifndef» WIDE\nlong y;\n#endif\nint x; }; int x_of(struct point *);`,
  },
  {
    ...release,
    ...point,
    name: "a member that the release number switches on",
    header: `#define API_VERSION_MINOR «1¦2»\nstruct point { char tag;\n#if API_VERSION_MINOR > 1\nlong y;\n#endif\nint x; }; int x_of(struct point *);`,
  },
  {
    ...release,
    ...point,
    before: "echo 'char tag; «¦long y;» int x;' > include/members.inc",
    name: "members in a file of their own",
    header: `struct point {\n#include "members.inc"\n}; int x_of(struct point *);`,
  },
  {
    ...release,
    ...point,
    name: "a struct that a macro declares",
    header: `#define POINT(t) struct point { t tag; int x; }\nPOINT(«char¦long»); int x_of(struct point *);`,
  },
  {
    ...release,
    ...half,
    name: "an #undef",
    header: `#define SMALL\n«¦#undef SMALL»\n#ifdef SMALL\ntypedef int number;\n#else\ntypedef double number;\n#endif\nint half(number);`,
  },
  {
    ...release,
    ...half,
    before: "echo 'typedef int number;' > include/a.h; echo 'typedef double number;' > include/b.h",
    name: "another of its own headers included",
    header: `#include "«a¦b».h"\nint half(number);`,
  },
  {
    ...release,
    ...half,
    name: "a macro that pkg-config passes to consumers",
    libraryFlags: "-g0 «¦-DWIDE»",
    after: "mkdir lib/pkgconfig; echo 'Cflags: «¦-DWIDE»' > lib/pkgconfig/api.pc",
    header: `#ifdef WIDE\ntypedef double number;\n#else\ntypedef int number;\n#endif\nint half(number);`,
  },
  {
    ...release,
    name: "a function without a prototype",
    header: "int half();",
    library: "int half(«int¦double» x) { return x / 2; }",
    main: "show(half(42));",
  },
  {
    ...release,
    name: "a function that no header declares",
    header: "int other(void);",
    library: "int half(«int¦double» x) { return x / 2; }",
    program: "int half(int);",
    main: "show(half(42));",
  },
  {
    ...release,
    name: "an enumerator that widens its type",
    header:
      "enum size { SMALL «¦, HUGE = 0x100000000» }; struct box { enum size size; int x; }; int x_of(struct box *);",
    library: "int x_of(struct box *b) { return b->x; }",
    main: "static struct box b[4] = { { SMALL, 2 } }; show(x_of(b));",
  },
  {
    ...release,
    compiler: "g++",
    name: "a type that hides another",
    header: `typedef int number; namespace n { «¦typedef double number;» number answer(); }`,
    library: "«int¦double» n::answer() { return 42; }",
    main: "show(n::answer());",
  },
  {
    ...release,
    compiler: "g++",
    name: "a virtual function that a macro hides",
    header: `#define method virtual\nstruct Box { «¦method int a();» int side; }; int side_of(Box &);`,
    library: "«¦int Box::a() { return 1; }» int side_of(Box &b) { return b.side; }",
    main: "static Box b[4] = { { 3 } }; show(side_of(b[0]));",
  },
  {
    ...release,
    ...half,
    name: "a macro that moved before its test",
    header: `«¦#define WIDE»\n#ifdef WIDE\ntypedef double number;\n#else\ntypedef int number;\n#endif\n«#define WIDE¦»\nint half(number);`,
  },
  {
    ...release,
    ...point,
    name: "members with attributes, in another order",
    header: `struct point { char tag;
      «int x __attribute__((unused)); int y __attribute__((unused));¦int y __attribute__((unused)); int x __attribute__((unused));» };
      int x_of(struct point *);`,
  },
  {
    ...release,
    name: "the elements of an array whose length is a macro",
    header: "#define N 2\nextern «int¦float» table[N];",
    library: "«int¦float» table[N] = { 3 };",
    main: "show(table[0]);",
  },
  {
    ...release,
    name: "a constant in a file for Fortran",
    before: "printf 'integer fast\\nparameter (fast = «1¦2»)\\n' > include/apif.h",
    header: "int is_fast(int);",
    library: "int is_fast(int mode) { return mode == «1¦2»; }",
    main: "show(is_fast(1));",
  },
  {
    ...release,
    compiler: "g++",
    name: "a new macro that only the standard library tests",
    header: `«¦#define _GLIBCXX_DEBUG»\n#include <vector>\nstruct Box { std::vector<int> v; int x; }; int x_of(Box &);`,
    library: "int x_of(Box &b) { return b.x; }",
    main: "static Box b[4]; b[0].x = 2; show(x_of(b[0]));",
  },
  {
    ...release,
    ...half,
    name: "a new macro that only another package's header tests",
    before: `printf '#ifdef OTHER_WIDE\\ntypedef double number;\\n#else\\ntypedef int number;\\n#endif\\n' > ../other.h`,
    libraryFlags: "-g0 -I..",
    programFlags: "-I. -lapi",
    header: `«¦#define OTHER_WIDE»\n#include <other.h>\nint half(number);`,
  },
  {
    ...release,
    ...point,
    name: "a new include of the system's, which defines what an #ifdef tests",
    header: `«¦#include <limits.h>»\nstruct point { char tag;\n#ifdef INT_MAX\nlong y;\n#endif\nint x; }; int x_of(struct point *);`,
  },
  {
    ...release,
    ...point,
    name: "a new include of the system's, which defines what had a fallback",
    header: `«¦#include <sys/param.h>»\n#ifndef NBBY\n#define NBBY 2\n#endif\nstruct point { char tag, y[NBBY]; int x; }; int x_of(struct point *);`,
  },
  {
    ...release,
    ...point,
    name: "a comment above a size that is a line's number",
    header: `«¦/*\n\n\n\n\n\n\n\n*/»\nstruct point { char tag, y[__LINE__]; int x; }; int x_of(struct point *);`,
  },
  {
    ...release,
    ...point,
    name: "a pragma in a new file that an old one includes",
    before: "«:¦echo '#pragma scalar_storage_order big-endian' > include/order.h»",
    header: `«¦#include "order.h"»\nstruct point { char tag; int x; }; int x_of(struct point *);`,
  },
  {
    ...release,
    compiler: "g++",
    name: "a new overload that old inline code now calls",
    header: `inline int pick(long) { return 1; } «¦inline int pick(int) { return 2; }»
      static inline int fast() { return pick(0); } int is_fast(int);`,
    library: "int is_fast(int mode) { return mode == fast(); }",
    main: "show(is_fast(fast()));",
  },
  {
    ...release,
    name: "a parameter of a function that a macro renames",
    header: "#define half api_half\nint half(«int¦double»);",
    library: "int half(«int¦double» x) { return x / 2; }",
    main: "show(half(42));",
  },
  {
    ...harmless,
    name: "a new body of a function that a macro renames, and that writes to the program's copy of stderr",
    header: "#define half api_half\nint half(int);",
    library: "#include <stdio.h>\nint half(int x) { fflush(stderr); return «x / 2¦x >> 1»; }",
    main: "fflush(stderr); show(half(42));",
  },
  {
    ...harmless,
    name: "new macros, types, includes and functions, among old ones in wrapping macros",
    header: `#ifndef API_H\n#define API_H\n«¦#include <stddef.h>\n#define API_HAS_TWO 1»\n#define OF(x) x
      «¦typedef struct { size_t n; } count; enum mode { FAST };» extern int one OF((void)); «¦int two OF((count));»\n#endif`,
    library: "int one(void) { return 1; } «¦int two(count c) { return 2; }»",
    main: "show(one());",
  },
  {
    ...harmless,
    compiler: "g++",
    name: "C++: a new class, overload and inline method, beside standard types",
    header: `#include <string>\nnamespace n { class Name { std::string text; public: Name(); std::string get() const;
      «¦int size() const { return 1; }» }; int f(int); «¦int f(long); struct Other { int text; virtual ~Other() {} };» }`,
    library: `n::Name::Name() : text("ab") {} std::string n::Name::get() const { return text; } int n::f(int) { return 1; } «¦int n::f(long) { return 2; }»`,
    main: "show(n::Name().get().size() + n::f(1));",
  },
];

const CHOICES = {
  macro: ["#define FAST 1", "#define FAST 2"],
  constant: ["static const int FAST = 1;", "static const int FAST = 2;"],
  enumerator: ["enum { FAST = 1 };", "enum { FAST = 2 };"],
  "inline function": [1, 2].map((n) => `static inline int fast(void) { return ${n}; }`),
};

/** Both values stand in both headers, and the library's debug information shows neither. */
export const CHOICE_CHANGES: LibraryChange[] = Object.entries(CHOICES).flatMap(
  ([kind, [one, two]]) =>
    [
      ["a new macro", `«¦#define NEW»\n#ifdef NEW\n${two}\n#else\n${one}\n#endif`],
      ["a macro that is gone", `«#define OLD¦»\n#ifdef OLD\n${one}\n#else\n${two}\n#endif`],
      ["a condition turned round", `#«ifndef¦ifdef» NEW\n${one}\n#else\n${two}\n#endif`],
      [
        "branches that trade places",
        `#ifndef NEW\n«${one}¦${two}»\n#else\n«${two}¦${one}»\n#endif`,
      ],
      ["another include", '#include "«a¦b».h"'],
    ].map(([how, choice]) => ({
      ...doubtful,
      name: `${how}, for the ${kind} that the program passes`,
      before: choice.includes("#include")
        ? `echo '${one}' > include/a.h; echo '${two}' > include/b.h`
        : undefined,
      header: `${choice}\nint is_fast(int);`,
      library: "int is_fast(int mode) { return mode == «1¦2»; }",
      main: `show(is_fast(${kind === "inline function" ? "fast()" : "FAST"}));`,
    })),
);

const archived = (source: string) =>
  `echo '${source}' > extra.c; gcc -fPIC -c extra.c; ar rc lib/libextra.a extra.o; rm extra.[co]`;
const held = {
  ...doubtful,
  header: "int *make(void); int length(int *);",
  library: "int *make(void) { static int v[2] = { «3, 9¦9, 3» }; return v; }",
  after: archived("int length(int *v) { return v[«0¦1»]; }"),
  programFlags: "-lextra -lapi",
  main: "show(length(make()));",
};

export const HELD_CHANGES: LibraryChange[] = [
  { ...held, name: "a static library beside the shared one", evidence: /own copy of length/ },
  { ...held, name: "that, in a stripped program", afterProgram: "strip app/bin/app" },
  {
    breaks: false,
    verdict: "safe",
    name: "a static form of the library, which the program does not take",
    header: "int one(void);",
    library: "int one(void) { return 1; }",
    after: `${archived("int one(void) { return 1; } «¦int two;»")}; mv lib/libextra.a lib/libapi.a`,
    main: "show(one());",
  },
  {
    ...doubtful,
    name: "a macro of a header that is not installed",
    evidence: /installs no headers/,
    header: "#define FAST «1¦2»\nint is_fast(int);",
    library: "int is_fast(int mode) { return mode == FAST; }",
    main: "show(is_fast(FAST));",
    afterProgram: "rm -r old/include new/include",
  },
  {
    ...doubtful,
    name: "a function that only a script calls",
    header: "int one(void); int half(«int¦double»);",
    library: "int one(void) { return 1; } int half(«int¦double» x) { return x / 2; }",
    program: "int system(const char *);",
    main: `system("cd $(dirname $(readlink /proc/$PPID/exe)); python3 half.py"); show(one());`,
    afterProgram: `echo 'import ctypes; print(ctypes.CDLL("../../old/lib/libapi.so").half(42))' > app/bin/half.py`,
  },
];
