import { describe, expect, it } from "vitest";
import { insertPythonVersions } from "../../src/packaging/releases/insert-python-versions.ts";
import { insertTypescriptVersions } from "../../src/packaging/releases/insert-typescript-versions.ts";

const entries = (...versions: string[]) => versions.map((version) => ({ version, sha256: "new" }));
const withoutNew = (text: string) => text.replace(/^.*"new".*\r?\n/gm, "");

describe("in a package.py", () => {
  const expected = `class A(Package):
    """Has version(s)."""

    version("main", branch="main")
    version("3.0", sha256="new")
    # Broken on arm.
    version(
        "2.0",
        sha256="a",
    )
    version("1.5", sha256="new")
    with default_args(deprecated=True):
        version("1.0", sha256="b")

        version("0.9", sha256="c")
    version("0.1", sha256="new")

    depends_on("c")
`;

  it.each(["\n", "\r\n"])("versions go in order, outside blocks, with line ends %j", (newline) => {
    const text = withoutNew(expected).replaceAll("\n", newline);
    const declared = Object.entries({ main: 4, "2.0": 6, "1.0": 11, "0.9": 13 }).map(
      ([version, line]) => ({ version, line }),
    );
    expect(insertPythonVersions(text, entries("3.0", "1.5", "0.1"), declared)).toBe(
      expected.replaceAll("\n", newline),
    );
  });

  it("the first follows the address", () => {
    expect(insertPythonVersions(`class A(B):\n  url = "u"`, entries("1"), [])).toBe(
      `class A(B):\n  url = "u"\n  version("1", sha256="new")\n`,
    );
  });
});

describe("in a package.ts", () => {
  it("versions go in order, and all else stays", () => {
    const expected = `const note: string = "versions: [ don't";
export default define<Record<string, 1>>({
  versions: [
    { version: "3.0", sha256: "new" },
    // Broken on arm ].
    {
      version: "2.0",
      url: \`\${site}/a\`,
    },
    ...older,
    { version: "0.1", sha256: "new" },
  ],
});`;
    expect(insertTypescriptVersions(withoutNew(expected), entries("3.0", "0.1"))).toBe(expected);
  });

  it.each([
    [`  versions: [{ version: "2" }],`, `  versions: [\n    { version: "2" },\n    NEW\n  ],`],
    [`versions: [],`, `versions: [\n  NEW\n],`],
    [
      `versions: [\n  { version: "2" } // old\n]`,
      `versions: [\n  { version: "2" }, // old\n  NEW\n]`,
    ],
  ])("%j gets a line for each", (text, expected) => {
    expect(insertTypescriptVersions(text, entries("1"))).toBe(
      expected.replace("NEW", `{ version: "1", sha256: "new" },`),
    );
  });

  it("a computed list has no place for them", () => {
    expect(insertTypescriptVersions(`define({ versions: all() })`, entries("1"))).toBeUndefined();
  });
});
