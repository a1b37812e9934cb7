import type { LibraryChange } from "./library-change.ts";

const unsafe = { breaks: true, verdict: "unsafe" } as const;
/** The binaries cannot prove these, but they must not pass for safe. */
const doubtful = { breaks: true, verdict: "unknown" } as const;

const newParameter = {
  header: "int half(«int¦double» x);",
  library: "int half(«int¦double» x) { return x / 2; }",
  main: "show(half(42));",
};
const removal = {
  header: "int one(void); «int two(void);¦»",
  library: "int one(void) { return 1; } «int two(void) { return 2; }¦»",
  main: "show(one() + two());",
  evidence: /two, which .* is missing/,
};

const LINKING: LibraryChange[] = [
  { ...unsafe, ...removal, name: "a removed function" },
  {
    ...unsafe,
    ...removal,
    name: "a function made hidden",
    header: "int one(void); int two(void);",
    library: `int one(void) { return 1; } «¦__attribute__((visibility("hidden")))» int two(void) { return 2; }`,
  },
  {
    ...unsafe,
    name: "a new soname",
    evidence: /soname changed from libapi.so.1 to libapi.so.2/,
    header: "int one(void);",
    library: "int one(void) { return 1; }",
    libraryFlags: "«¦-Wl,-soname,libapi.so.2»",
    after: "«¦cd lib; mv libapi.so.1 libapi.so.2; ln -sf libapi.so.2 libapi.so»",
    main: "show(one());",
  },
  {
    ...unsafe,
    name: "a library moved to a folder that nobody searches",
    evidence: /has no libapi.so.1/,
    header: "int one(void);",
    library: "int one(void) { return 1; }",
    after: "«¦mv lib libexec»",
    main: "show(one());",
  },
  {
    ...unsafe,
    name: "a removed symbol version",
    evidence: /lacks version V1/,
    header: "int one(void);",
    library: "int one(void) { return 1; }",
    versionScript: "«V1¦V2» { global: one; };",
    main: "show(one());",
  },
  {
    ...unsafe,
    name: "a new need that nothing meets",
    evidence: /helper, which libapi.so.1 needs, is missing/,
    header: "int one(void);",
    library: "int helper(void); int one(void) { return «1¦helper()»; }",
    main: "show(one());",
  },
  {
    ...unsafe,
    name: "a dependency dropped that the program relied on",
    evidence: /cbrt, which libmid.so needs, is missing/,
    header: "double one(double);",
    library: "double cbrt(double); double one(double x) { return «cbrt(x)¦x»; }",
    libraryFlags: "«-lm¦»",
    middle: "double cbrt(double); double mid(double x) { return cbrt(one(x)); }",
    program: "double mid(double);",
    main: "show(mid(1));",
  },
  {
    ...unsafe,
    name: "an array that grew, without debug information",
    evidence: /table changed size from 8 to 256 bytes/,
    header: "extern int table[]; int last(void);",
    library: "int table[«2¦64»] = { [«1¦63»] = 5 }; int last(void) { return table[«1¦63»]; }",
    libraryFlags: "-g0",
    main: "show(table[0] + last());",
  },
  {
    ...unsafe,
    name: "a variable made thread-local",
    evidence: /from a variable to a thread-local variable/,
    header: "extern «¦__thread» int count; int get(void);",
    library: "«¦__thread» int count = 3; int get(void) { return count; }",
    main: "count = 4; show(get());",
  },
  {
    ...doubtful,
    name: "a weak reference left without its function",
    evidence: /refers to weakly/,
    header: "int one(void); int two(void) __attribute__((weak));",
    library: "int one(void) { return 1; } «int two(void) { return 2; }¦»",
    main: "show(one() + two());",
  },
  {
    ...doubtful,
    name: "a new function with the name of another library's",
    evidence: /now defines helper, as libmid.so does/,
    header: "int one(void);",
    library: "«static¦» int helper(void) { return 1; } int one(void) { return helper(); }",
    middle: "int helper(void) { return 50; } int mid(void) { return one() + helper(); }",
    program: "int mid(void);",
    main: "show(mid());",
  },
];

const TYPES: LibraryChange[] = [
  {
    ...unsafe,
    ...newParameter,
    name: "a parameter's type",
    evidence: /abidiff.*'int' to 'double'/s,
  },
  {
    ...unsafe,
    name: "an added parameter",
    header: "int second(«¦int a,» int b);",
    library: "int second(«¦int a,» int b) { return b; }",
    main: "show(second(12345));",
  },
  {
    ...unsafe,
    name: "a return type",
    header: "«int¦double» answer(void);",
    library: "«int¦double» answer(void) { return 42; }",
    main: "show(answer());",
  },
  {
    ...unsafe,
    name: "a variable's type, at the same size",
    header: "extern «int¦float» limit;",
    library: "«int¦float» limit = 3;",
    main: "show(limit);",
  },
  {
    ...unsafe,
    name: "members in another order",
    header: "struct point { int «x, y¦y, x»; }; int x_of(struct point *);",
    library: "int x_of(struct point *p) { return p->x; }",
    main: "struct point p = { .x = 1, .y = 2 }; show(x_of(&p));",
  },
  {
    ...unsafe,
    name: "a nested struct that grew, behind a typedef and a pointer",
    header: `typedef struct { «¦long first;» int value; } inner; struct outer { inner *in; };
      int get(struct outer *);`,
    library: "int get(struct outer *o) { return o->in->value; }",
    main: "inner in[3] = { { 7 } }; struct outer o = { in }; show(get(&o));",
  },
  {
    ...unsafe,
    name: "a member added in padding",
    header: "struct job { long id; char kind; «¦char urgent;» }; int cost(struct job *);",
    library: "int cost(struct job *j) { return j->kind «¦+ j->urgent»; }",
    main: "struct job j; __builtin_memset(&j, 9, sizeof j); j.kind = 1; show(cost(&j));",
  },
  {
    ...unsafe,
    name: "a packed struct",
    header:
      "struct «¦__attribute__((packed))» wire { char tag; int value; }; int get(struct wire *);",
    library: "int get(struct wire *w) { return w->value; }",
    main: "static struct wire w = { 1, 2 }; show(get(&w));",
  },
  {
    ...unsafe,
    name: "a narrower bit-field",
    header: "struct flags { unsigned level : «8¦3»; }; int get(struct flags *);",
    library: "int get(struct flags *f) { return f->level; }",
    main: "struct flags f = { 200 }; show(get(&f));",
  },
  {
    ...unsafe,
    name: "a stricter alignment at the same size",
    header:
      "struct «¦__attribute__((aligned(16)))» quad { float v[4]; }; float sum(struct quad *);",
    library: `typedef float four __attribute__((vector_size(16), aligned(__alignof__(struct quad))));
      float sum(struct quad *q) { volatile four all = *(four *)q; return all[0] + all[3]; }`,
    main: "static struct { _Alignas(16) float pad; struct quad q; } s = { 0, { { 1, 2, 3, 4 } } }; show(sum(&s.q));",
  },
  {
    ...doubtful,
    name: "a union that is passed in other registers",
    header: "union value { double real; «¦long whole;» }; double get(union value);",
    library: "double get(union value v) { return v.real; }",
    main: "union value v = { 2.5 }; show(get(v));",
  },
  {
    ...unsafe,
    name: "a union's member",
    header: "union value { long whole; «int¦float» small; }; int get(union value *);",
    library: "int get(union value *v) { return v->small; }",
    main: "union value v = { .small = 5 }; show(get(&v));",
  },
  {
    ...unsafe,
    name: "an enumerator inserted",
    header: "enum color { RED, «¦BLUE,» GREEN }; int is_green(enum color);",
    library: "int is_green(enum color c) { return c == GREEN; }",
    main: "show(is_green(GREEN));",
  },
  {
    ...unsafe,
    name: "a callback's parameters",
    header: "int apply(int (*f)(«¦int context,» int x));",
    library: "int apply(int (*f)(«¦int,» int)) { return f(«¦0,» 5); }",
    program: "static int same(int x) { return x; }",
    main: "show(apply(same));",
  },
  {
    ...unsafe,
    name: "the signature of a function that the program must define",
    header: "int hook(«¦int context,» int x); int run(void);",
    library: "int run(void) { return hook(«¦0,» 5); }",
    program: "int hook(int x) { return x; }",
    main: "show(run());",
  },
  {
    ...unsafe,
    name: "a parameter's type, behind an alias",
    header: "int half(«int¦double» x);",
    library: `static int inner(«int¦double» x) { return x / 2; }
      int half(«int¦double») __attribute__((alias("inner")));`,
    main: "show(half(42));",
  },
  {
    ...unsafe,
    ...newParameter,
    name: "a parameter's type, under the same symbol version",
    versionScript: "V1 { global: half; };",
  },
  {
    ...unsafe,
    name: "a struct that is passed as void *",
    blindVerdict: "unknown",
    header: "struct options { «¦int flags;» int level; }; int set(void *);",
    library: "int set(void *p) { return ((struct options *)p)->level; }",
    main: "struct options o[2] = { { 4 } }; show(set(o));",
  },
  {
    ...unsafe,
    name: "an enumerator that is passed as an int",
    blindVerdict: "unknown",
    header: "enum { SLOW, «¦EVEN,» FAST }; int is_fast(int);",
    library: "int is_fast(int mode) { return mode == FAST; }",
    main: "show(is_fast(FAST));",
  },
  {
    ...unsafe,
    name: "a struct's layout, with no header installed",
    header: "struct point { «¦int z;» int x; }; int x_of(struct point *);",
    library: "int x_of(struct point *p) { return p->x; }",
    after: "«¦rm -r include»",
    main: "struct point p[2] = { { 1 } }; show(x_of(p));",
  },
  {
    ...doubtful,
    name: "a variable made const, which a library in between writes",
    evidence: /became const/,
    header: "extern «¦const» int level;",
    library: "«¦const» int level = 1;",
    middle: "int mid(void) { return ++level; }",
    program: "int mid(void);",
    main: "show(mid());",
  },
  {
    ...doubtful,
    name: "a function that now returns",
    evidence: /may now return/,
    header: "«_Noreturn¦» void stop(void);",
    library: "void exit(int); void stop(void) { «exit(0);¦» }",
    program: 'void after(void) { stop(); } __asm__(".text; ud2");',
    main: "after();",
  },
  {
    ...doubtful,
    name: "another opaque handle",
    evidence: /changed from file to stream/,
    header:
      "struct file; struct stream; struct file *make(void); int size(struct «file¦stream» *);",
    library: `struct file { int size, mode; } one = { 3 }; struct stream { int mode, size; };
      struct file *make(void) { return &one; } int size(struct «file¦stream» *h) { return h->size; }`,
    main: "show(size(make()));",
  },
  {
    ...doubtful,
    name: "a function that is handed out as void *",
    evidence: /typedef half_function changed/,
    header: "typedef int (*half_function)(«int¦double»); void *look_up(void);",
    library:
      "static int half(«int¦double» x) { return x / 2; } void *look_up(void) { return half; }",
    main: "half_function half = look_up(); show(half(42));",
  },
  {
    ...doubtful,
    name: "two parameters of one type exchanged",
    evidence: /Parameter a of minus moved/,
    header: "int minus(«int a, int b¦int b, int a»);",
    library: "int minus(«int a, int b¦int b, int a») { return a - b; }",
    main: "show(minus(5, 3));",
  },
];

const UNDESCRIBED: LibraryChange[] = [
  ...["-g0", "«¦-g0»", "-g1", "-gsplit-dwarf"].map((libraryFlags) => ({
    ...doubtful,
    ...newParameter,
    name: `a parameter's type, built with ${libraryFlags}`,
    evidence: /Only symbols were checked/,
    libraryFlags,
  })),
  {
    ...doubtful,
    name: "a function in assembly, beside described ones",
    evidence: /Only symbols were checked for first/,
    header: "int first(int, int); int one(void);",
    library: `int one(void) { return 1; }
      __asm__(".text; .globl first; .type first, @function; first: mov «%edi¦%esi», %eax; ret");`,
    main: "show(first(1, 2) + one());",
  },
  {
    ...doubtful,
    name: "a parameter's type, behind an indirect function",
    header: "int half(«int¦double» x);",
    library: `static int inner(«int¦double» x) { return x / 2; } static void *pick(void) { return inner; }
      int half(«int¦double») __attribute__((ifunc("pick")));`,
    main: "show(half(42));",
  },
  {
    ...doubtful,
    name: "a macro's value",
    evidence: /macro FAST changed from `1` to `2`/,
    header: "#define FAST «1¦2»\nint is_fast(int);",
    library: "int is_fast(int mode) { return mode == FAST; }",
    main: "show(is_fast(FAST));",
  },
  {
    ...doubtful,
    name: "an inline function",
    evidence: /inline function length changed/,
    header: "int *make(void); static inline int length(int *v) { return v[«0¦1»]; }",
    library: "int *make(void) { static int v[2] = { «3, 9¦9, 3» }; return v; }",
    main: "show(length(make()));",
  },
  {
    ...doubtful,
    name: "a calling convention",
    evidence: /calling convention/,
    header: "«¦__attribute__((ms_abi))» int same(int);",
    library: "«¦__attribute__((ms_abi))» int same(int x) { return x; }",
    main: "show(same(12345));",
  },
];

const opening = `void *h = dlopen("libapi.so.1", RTLD_NOW);`;
const between = {
  middle: "int mid(void) { return half(42); }",
  program: "int mid(void);",
  main: "show(mid());",
};

const INDIRECT: LibraryChange[] = [
  { ...unsafe, ...newParameter, ...between, name: "a parameter that a library in between passes" },
  {
    ...unsafe,
    ...removal,
    name: "a removed function that a library in between calls",
    middle: "int mid(void) { return two(); }",
    program: "int mid(void);",
    main: "show(mid());",
  },
  {
    ...unsafe,
    ...newParameter,
    ...between,
    name: "a parameter that a library passes without linking with it",
    middleFlags: "",
    programFlags: "-Wl,--no-as-needed -lmid -lapi",
  },
  {
    ...unsafe,
    ...newParameter,
    ...between,
    name: "a parameter that a plug-in passes to its host's library",
    middleFlags: "",
    programFlags: "-Wl,--no-as-needed -lapi",
    main: `show(((int (*)(void))dlsym(dlopen("libmid.so", RTLD_NOW), "mid"))());`,
  },
  {
    ...unsafe,
    name: "a struct that passes through a library in between as void *",
    blindVerdict: "unknown",
    header: "struct options { «¦int flags;» int level; }; int set(void *);",
    library: "int set(void *p) { return ((struct options *)p)->level; }",
    middle: "int mid(void *p) { return set(p); }",
    program: "int mid(void *);",
    main: "struct options o[2] = { { 4 } }; show(mid(o));",
  },
  {
    ...unsafe,
    ...removal,
    name: "a removed function that is looked up with dlsym",
    programFlags: "",
    main: `${opening} show(((int (*)(void))dlsym(h, "two"))());`,
  },
  {
    ...doubtful,
    ...newParameter,
    name: "a parameter of a function whose name is put together at run time",
    programFlags: "",
    main: `${opening} char name[9]; sprintf(name, "%cal%c", 'h', 'f');
      show(((int (*)(int))dlsym(h, name))(42));`,
  },
  {
    ...doubtful,
    name: "a library that only another process loads",
    evidence: /No binary of the consumer loads/,
    header: "",
    library: `int puts(const char *); __attribute__((constructor)) void hello(void) { puts("«a¦b»"); }`,
    programFlags: "",
    program: "int system(const char *);",
    main: `system("cd $(dirname $(readlink /proc/$PPID/exe))/../..; LD_PRELOAD=old/lib/libapi.so /bin/true");`,
  },
];

export const BREAKING_C_CHANGES = [...LINKING, ...TYPES, ...UNDESCRIBED, ...INDIRECT];
