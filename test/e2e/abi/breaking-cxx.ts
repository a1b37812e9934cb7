import type { LibraryChange } from "./library-change.ts";

const unsafe = { breaks: true, verdict: "unsafe", compiler: "g++" } as const;
const doubtful = { ...unsafe, verdict: "unknown" } as const;

const destructor = {
  header: "struct Id { int value; «¦~Id() {}» }; int get(Id);",
  library: "int get(Id id) { return id.value; }",
  main: "show(get(Id{ 5 }));",
};
const reordered = {
  header:
    "struct Shape { «virtual int a(); virtual int b();¦virtual int b(); virtual int a();» }; Shape *make();",
  library:
    "int Shape::a() { return 1; } int Shape::b() { return 2; } Shape *make() { return new Shape; }",
  main: "show(make()->a());",
};

export const BREAKING_CXX_CHANGES: LibraryChange[] = [
  {
    ...unsafe,
    name: "a parameter's type, which is part of the name",
    evidence: /_Z4halfi, which app needs, is missing/,
    header: "int half(«int¦long»);",
    library: "int half(«int¦long» x) { return x / 2; }",
    main: "show(half(4));",
  },
  {
    ...unsafe,
    name: "a method's return type, which is not",
    header: "struct Box { «int¦double» side(); };",
    library: "«int¦double» Box::side() { return 3; }",
    main: "show(Box().side());",
  },
  {
    ...unsafe,
    name: "a method made static",
    header: "struct Box { «¦static» int same(int); };",
    library: "int Box::same(int x) { return x; }",
    main: "show(Box().same(3));",
  },
  {
    ...unsafe,
    name: "a private member added",
    header: "class Box { «¦int cache;» int side; public: Box(); };",
    library: "Box::Box() : side(3) {}",
    main: "static struct { Box box; } one; show(*(int *)&one);",
  },
  {
    ...unsafe,
    name: "base classes in another order",
    header:
      "struct A { int a = 1; }; struct B { int b = 2; }; struct C : «A, B¦B, A» {}; int a_of(C &);",
    library: "int a_of(C &c) { return c.a; }",
    main: "C c; show(a_of(c));",
  },
  {
    ...unsafe,
    name: "a template's layout",
    header:
      "template <class T> struct Span { «T *data; long size;¦long size; T *data;» }; long size_of(Span<int>);",
    library: "long size_of(Span<int> s) { return s.size; }",
    main: "show(size_of(Span<int>{ nullptr, 3 }));",
  },
  { ...unsafe, ...reordered, name: "virtual functions in another order" },
  {
    ...unsafe,
    ...reordered,
    name: "virtual functions in another order, with Clang",
    compiler: "clang++",
  },
  {
    ...unsafe,
    name: "a parameter of a virtual function, whose symbol nobody needs",
    header: "struct Shape { virtual int half(«int¦double»); }; Shape *make();",
    library:
      "int Shape::half(«int¦double» x) { return x / 2; } Shape *make() { return new Shape; }",
    main: "show(make()->half(42));",
  },
  {
    ...unsafe,
    name: "a virtual function added at the end of a class that the program extends",
    header: "struct Base { virtual int a(); «¦virtual int b();» }; int call(Base &);",
    library:
      "int Base::a() { return 1; } «¦int Base::b() { return 1; }» int call(Base &x) { return x.«a¦b»(); }",
    program: "struct Own : Base { virtual int mine() { return 7; } };",
    main: "Own own; show(call(own));",
  },
  {
    ...doubtful,
    name: "an interface that only the program implements",
    evidence: /type Listener changed/,
    header: `struct Listener { «virtual int a() = 0; virtual int b() = 0;¦virtual int b() = 0; virtual int a() = 0;» };
      int call(Listener &);`,
    library: "int call(Listener &l) { return l.a(); }",
    program: "struct Own : Listener { int a() { return 1; } int b() { return 2; } };",
    main: "Own own; show(call(own));",
  },
  { ...unsafe, ...destructor, name: "a destructor, which moves an argument out of its register" },
  { ...unsafe, ...destructor, name: "a destructor, with Clang", compiler: "clang++" },
  {
    ...unsafe,
    name: "a copy constructor, which moves a result out of its register",
    header:
      "struct Id { int value; Id(int v) : value(v) {} «¦Id(const Id &o) : value(o.value) {}» }; Id make(long);",
    library: "Id make(long x) { return Id(x); }",
    main: "show(make(5).value);",
  },
  {
    ...unsafe,
    name: "an enum's underlying type",
    header:
      "enum class Mode : «char¦int» { A, B }; struct Job { Mode mode; char id; }; int id_of(Job &);",
    library: "int id_of(Job &j) { return j.id; }",
    main: "static Job j[4] = { { Mode::B, 7 } }; show(id_of(j[0]));",
  },
  {
    ...doubtful,
    name: "the layout of an exception",
    header: "struct Failure { «¦int line;» int code; }; void fail();",
    library: "void fail() { throw Failure{ «¦1,» 5 }; }",
    main: "try { fail(); } catch (Failure &f) { show(f.code); }",
  },
  {
    ...doubtful,
    name: "the type that is thrown",
    header: "struct Old {}; struct New {}; void fail();",
    library: "void fail() { throw «Old¦New»(); }",
    main: "try { fail(); } catch (Old &) { show(1); }",
  },
  {
    ...doubtful,
    name: "a default argument",
    header: "int is_fast(int mode = «1¦2»);",
    library: "int is_fast(int mode) { return mode == «1¦2»; }",
    main: "show(is_fast());",
  },
  {
    ...doubtful,
    name: "a constexpr value",
    evidence: /constant fast changed/,
    header: "constexpr int fast = «1¦2»; int is_fast(int);",
    library: "int is_fast(int mode) { return mode == fast; }",
    main: "show(is_fast(fast));",
  },
  {
    ...doubtful,
    name: "an inline method",
    evidence: /inline function size changed/,
    header: "struct List { int v[2]; List(); int size() const { return v[«0¦1»]; } };",
    library: "List::List() : v{ «3, 9¦9, 3» } {}",
    main: "show(List().size());",
  },
];
