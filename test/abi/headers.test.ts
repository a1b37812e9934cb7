import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { compareHeaders } from "../../src/abi/headers/compare-headers.ts";
import { tokenizeHeader } from "../../src/abi/headers/header-tokens.ts";
import { headerPathsIn, Headers } from "../../src/abi/headers/headers.ts";
import { scanHeader } from "../../src/abi/headers/scan-header.ts";
import { temporaryDirectory } from "../support/temporary.ts";

const scan = (source: string) =>
  scanHeader(tokenizeHeader(source)).filter(
    ({ kind }) => !["declaration", "enum", "fragment"].includes(kind),
  );
const declared = (source: string) => scan(source).map(({ kind, name }) => `${kind} ${name}`);

function changes(...sources: [string, string]): string[] {
  const [old, next] = sources.map((source) => {
    const prefix = temporaryDirectory({ "include/api.h": source });
    return new Headers(prefix, headerPathsIn(prefix));
  });
  return compareHeaders(old, next, () => true).map(({ message }) => message);
}

describe("scanning a header", () => {
  it.for([
    ['extern "C" { namespace a { const int limit[2] = { 1, 2 }; } }', ["constant limit"]],
    ["typedef struct { int x; } point; typedef float real;", ["type point", "typedef real"]],
    [
      "class API Box final : public Base<int> { int f() const { return 1; } };",
      ["type Box", "inline function f"],
    ],
    [
      "template <class T, int N = 3> T twice(T x) { struct L {}; return x; }",
      ["inline function twice"],
    ],
    ["static inline struct point *first(enum e x) { return 0; }", ["inline function first"]],
    ["struct __attribute__((packed)) wire { int x; };", ["type wire"]],
    ['int f(int x = 3); const char *url = "http://a"; // int y = 1;', ["constant url"]],
    ["#define TWO \\\n 2 /* {\n */\n#if TWO\n#endif", ["macro TWO"]],
  ] as const)("%s", ([source, expected]) => expect(declared(source)).toEqual(expected));

  it("counts enumerators on from the last value given", () => {
    const texts = scan("enum class E : int { A, B = 5, C, D = F(1, 2), G, };").map(
      ({ text }) => text,
    );
    expect(texts).toEqual(["0", "5", "6", "F ( 1 , 2 ) + 0", "F ( 1 , 2 ) + 1"]);
  });

  it("ends on any text", () => {
    const token = fc.constantFrom(
      ..."{ } ( ) < > ; , = \" ' /* \n # define enum struct template x".split(" "),
    );
    const source = fc.array(token, { maxLength: 40 }).map((tokens) => tokens.join(" "));
    fc.assert(
      fc.property(source, (text) => scan(text).every(({ name }) => typeof name === "string")),
      { seed: 1, numRuns: 1000 },
    );
  });
});

describe("comparing headers", () => {
  it("passes over layout, comments, additions, include guards and release numbers", () => {
    expect(
      changes(
        "#define OLD_H\n#define X_VERSION_MINOR 1\n#define N (1+2)\nenum { A };",
        "#define NEW_H\n#define X_VERSION_MINOR 2\n#define N ( 1 + 2 ) // three\nenum { A = 0, B };",
      ),
    ).toEqual([]);
  });

  it.for([
    ["#define X_ABI_VERSION 1", "#define X_ABI_VERSION 2"],
    ["#define ROW_MAJOR 101", "#define ROW_MAJOR 102"],
    ["#define LOCK_RELEASE 1", "#define LOCK_RELEASE 2"],
    ["enum { OPTION_VERSION };", "enum { OTHER, OPTION_VERSION };"],
    [
      "#if A\n#define N 1\n#else\n#define N 2\n#endif",
      "#if A\n#define N 1\n#else\n#define N 3\n#endif",
    ],
    [
      "#if A\n#define N 1\n#else\n#define N 2\n#endif",
      "#if A\n#define N 2\n#else\n#define N 1\n#endif",
    ],
    ["#define N 1", ""],
    ["#define API", "#define API __attribute__((regparm(2)))"],
  ] as const)("notices %j becoming %j", ([old, next]) =>
    expect(changes(old, next)).not.toEqual([]),
  );
});
