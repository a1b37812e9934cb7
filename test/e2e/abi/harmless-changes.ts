import type { LibraryChange } from "./library-change.ts";

const safe = { breaks: false, verdict: "safe" } as const;

export const HARMLESS_CHANGES: LibraryChange[] = [
  {
    ...safe,
    name: "a new body, comment and version number",
    header: `#define API_VERSION "«1.0¦1.1»"\n«¦/* Doubles. */» int twice(int «x¦value»);`,
    library: "int twice(int x) { return «x + x¦2 * x»; }",
    main: "show(twice(4));",
  },
  {
    ...safe,
    name: "an added function",
    header: "int one(void); «¦int two(void);»",
    library: "int one(void) { return 1; } «¦int two(void) { return 2; }»",
    main: "show(one());",
  },
  {
    ...safe,
    name: "an unused function removed, and another changed",
    header: "int one(void); «int two(void);¦» int three(«int¦double» x);",
    library:
      "int one(void) { return 1; } «int two(void) { return 2; }¦» int three(«int¦double» x) { return x; }",
    main: "show(one());",
  },
  {
    ...safe,
    name: "a struct that only an unused function takes",
    releaseVerdict: "unknown",
    header: "struct big { «¦long first;» int x; }; int take(struct big *); int one(void);",
    library: "int take(struct big *b) { return b->x; } int one(void) { return 1; }",
    main: "show(one());",
  },
  {
    ...safe,
    name: "an opaque struct that grew",
    header: "typedef struct handle handle; handle *make(void); int get(handle *);",
    library: `struct handle { «¦double extra;» int value; }; static handle one;
      handle *make(void) { one.value = 7; return &one; } int get(handle *h) { return h->value; }`,
    main: "show(get(make()));",
  },
  {
    ...safe,
    name: "an enumerator added at the end",
    header: "enum color { RED, GREEN «¦, BLUE» }; int code(enum color);",
    library: "int code(enum color c) { return c == GREEN; }",
    main: "show(code(GREEN));",
  },
  {
    ...safe,
    name: "a renamed member, a typedef and an added const",
    releaseVerdict: "unknown",
    header: `typedef int number; struct point { int «x¦left»; int y; };
      «int¦number» sum(«¦const» struct point *);`,
    library: "int sum(«¦const» struct point *p) { return p->«x¦left» + p->y; }",
    main: "struct point p = { 1, 2 }; show(sum(&p));",
  },
  {
    ...safe,
    name: "a new signature under a new symbol version",
    releaseVerdict: "unknown",
    header: "«int scale(int);¦»",
    library: `«int scale(int x) { return 3 * x; }¦
      int scale_1(int x) { return 3 * x; } double scale_2(double x) { return 3 * x; }
      __asm__(".symver scale_1, scale@V1"); __asm__(".symver scale_2, scale@@V2");»`,
    versionScript: "V1 { global: scale; local: *; }; «¦V2 { global: scale; } V1;»",
    main: "show(scale(2));",
  },
  {
    ...safe,
    name: "optimisation, with compressed DWARF 4",
    header: "struct pair { int a : 3; long b; }; extern int base; long add(struct pair);",
    library: "int base = 1; long add(struct pair p) { return base + p.a + p.b; }",
    libraryFlags: "«-gdwarf-4¦-O2 -gdwarf-4 -gz»",
    main: "struct pair p = { 1, 2 }; show(add(p) + base);",
  },
  {
    ...safe,
    name: "debug information moved to a file of its own",
    header: "int one(void);",
    library: "int one(void) { return «1¦2 - 1»; } «¦int two;»",
    after: `cd lib; objcopy --only-keep-debug libapi.so.1 api.debug
      objcopy -g --add-gnu-debuglink=api.debug libapi.so.1`,
    main: "show(one());",
  },
  {
    ...safe,
    name: "C++: an added method, and a private implementation that grew",
    compiler: "g++",
    header: `namespace geo { class Box { struct Impl; Impl *impl;
      public: Box(); ~Box(); int side() const; «¦int area() const;» }; }`,
    library: `using namespace geo; struct Box::Impl { «¦long cache;» int side = 3; };
      Box::Box() : impl(new Impl) {} Box::~Box() { delete impl; }
      int Box::side() const { return impl->side; } «¦int Box::area() const { return 9; }»`,
    main: "geo::Box box; show(box.side());",
  },
  {
    ...safe,
    name: "C++ with Clang: a new body of a virtual function",
    compiler: "clang++",
    header: "struct Shape { virtual ~Shape(); virtual int sides(); int id = 0; }; Shape *make();",
    library:
      "Shape::~Shape() {} int Shape::sides() { return «3¦id + 3»; } Shape *make() { return new Shape; }",
    main: "Shape own; show(make()->sides() + own.sides());",
  },
  {
    ...safe,
    name: "a change that a library in between does not use",
    header: "int one(void); int other(«int¦double»);",
    library: "int one(void) { return 1; } int other(«int¦double» x) { return x; }",
    middle: "int mid(void) { return one(); }",
    program: "int mid(void);",
    main: "show(mid());",
  },
  {
    ...safe,
    name: "GCC's build swapped for Clang's",
    header: "struct flags { char tag; unsigned low : 3, high : 7; }; long get(struct flags *);",
    library: "long get(struct flags *f) { return f->high; }",
    after:
      "«¦clang -g -shared -fPIC -Iinclude -Wl,-soname,libapi.so.1 ../new-source/api.c -o lib/libapi.so.1»",
    main: "struct flags f = { 1, 2, 3 }; show(get(&f));",
  },
  {
    name: "nothing, without debug information or a declaration",
    breaks: false,
    verdict: "unknown",
    releaseVerdict: "unknown",
    evidence: /Only symbols were checked for one/,
    header: "",
    program: "int one(void);",
    library: "int one(void) { return 1; } «¦int two;»",
    libraryFlags: "-g0",
    main: "show(one());",
  },
];
