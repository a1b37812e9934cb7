import type { LibraryChange } from "./library-change.ts";

const unsafe = { breaks: true, verdict: "unsafe", compiler: "gfortran", header: "" } as const;
const doubtful = { ...unsafe, verdict: "unknown" } as const;
const point = "type point\n«¦real(8) :: z = 0\n»integer :: x\nend type";
const xOf = "integer function x_of(p)\ntype(point) :: p\nx_of = p%x\nend function";
const half = (declaration: string) =>
  `integer function half(x)\n${declaration}\nhalf = x / 2\nend function`;

export const FORTRAN_CHANGES: LibraryChange[] = [
  {
    ...unsafe,
    breaks: false,
    verdict: "safe",
    name: "a new body, and a new type and procedure before the old ones",
    header:
      "«¦type added\nreal :: r\nend type\n»type point\ninteger :: x\nreal :: v(3)\nend type\ninteger, parameter :: n = 3",
    library: `«¦subroutine aaa(a, b)\ntype(added) :: a\nreal :: b(:)\nend subroutine\n»${xOf}
      integer function total(m, v)\ninteger :: m, v(m)\ntotal = «sum(v)¦v(1) + sum(v(2:))»\nend function`,
    main: "print *, x_of(point(2, 0)), total(n, [1, 2, 3])",
  },
  {
    ...unsafe,
    name: "an argument's type",
    library: half("«integer¦real» :: x"),
    main: "print *, half(42)",
  },
  {
    ...unsafe,
    name: "an argument's kind",
    library: half("real(«4¦8») :: x"),
    program: "real :: v(2) = [42, 0]",
    main: "print *, half(v(1))",
  },
  {
    ...doubtful,
    name: "an argument passed by value",
    library: half("integer«¦, value» :: x"),
    main: "print *, half(42)",
  },
  {
    ...unsafe,
    name: "an array that gains a descriptor",
    library: "integer function first(v)\ninteger :: v(«3¦:»)\nfirst = v(1)\nend function",
    main: "print *, first([5, 6, 7])",
  },
  {
    ...unsafe,
    name: "a derived type's layout",
    header: point,
    library: xOf,
    program: "type(point) :: p(4) = point(0)",
    main: "p(1)%x = 7\nprint *, x_of(p(1))",
  },
  {
    ...doubtful,
    name: "a named constant",
    header: "integer, parameter :: fast = «1¦2»",
    library: "logical function is_fast(mode)\nis_fast = mode == fast\nend function",
    main: "print *, is_fast(fast)",
  },
  {
    ...unsafe,
    name: "bound procedures added",
    header:
      "type box\ncontains\n«¦procedure :: area, a => area, z => area, zz => area\n»procedure :: side\nend type",
    library: `«¦integer function area(b)\nclass(box) :: b\narea = 9\nend function\n»integer function side(b)\nclass(box) :: b\nside = 3\nend function`,
    program: "class(box), allocatable :: b",
    main: "allocate(b)\nprint *, b%side()",
  },
  {
    ...unsafe,
    name: "an argument of a procedure outside any module",
    library: "subroutine nothing\nend subroutine",
    middle: half("«integer¦real» :: x"),
    program: "integer, external :: half",
    main: "print *, half(42)",
  },
];
