import { execaSync } from "execa";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { canonicalSource } from "../../src/recipe/canonical-source.ts";
import { pythonLanguage } from "../../src/repo/python/language.ts";
import { parseSpec } from "../../src/spec/parse.ts";
import { hasTools } from "../support/requirements.ts";
import { writeFiles } from "../support/scratch.ts";
import { temporaryDirectory } from "../support/temporary.ts";
import { interpreter, recipe, repositoryAt, settingFor } from "./support.ts";

/** Gives the canonical text of `source` for a spec. */
async function printerOf(source: string): Promise<(spec?: string) => string> {
  const root = temporaryDirectory();
  const repository = repositoryAt(root, "tests", 1);
  writeFiles(root, { "packages/a/package.py": source });
  const language = pythonLanguage(settingFor([repository], join(root, "cache"), expect.fail));
  const file = { name: "a", path: join(root, "packages/a/package.py"), repository };
  const pieces = await language.canonicalSource!(file);
  return (spec = "a") => canonicalSource(pieces, (when) => parseSpec(spec).satisfies(when));
}

const fixture = (name: string) => readFileSync(join(import.meta.dirname, "fixtures", name), "utf8");

describe.runIf(hasTools(interpreter))("the canonical text of a recipe", () => {
  // The expected texts are Spack's output.
  it.for([6, 11])("spells the syntax of Python 3.%i as Spack does", async (minor, { skip }) => {
    const { stdout } = execaSync(interpreter, ["-c", "import sys; print(sys.version_info[1])"]);
    skip(Number(stdout) < minor);
    const print = await printerOf(fixture(`python-3.${minor}.txt`));
    expect(print()).toBe(fixture(`python-3.${minor}.canonical.txt`));
  });

  it("keeps what only looks like a directive", async () => {
    const body = `version("1")\ntext = """\nversion("2")\n"""\ndef f(self):\n    patch("-p1")`;
    expect((await printerOf(recipe("A", body)))()).toMatchInlineSnapshot(`
      "from spack.package import *

      class A(Package):
          text = '\\n    version("2")\\n    '

          def f(self):
              patch('-p1')
      "
    `);
  });

  it("has the methods that can run for the spec", async () => {
    const method = (value: string, ...decorators: string[]) =>
      [...decorators, `def f(self): return "${value}"`].join("\n");
    const body = [
      method("overwritten"),
      method("default"),
      method("one", '@when("@1")'),
      method("perhaps", '@when("@2")', "@when(sys.platform == 'linux')"),
      method("never", "@when(False)"),
    ];
    const print = await printerOf(recipe("A", body.join("\n")));
    const valuesFor = (spec: string) => print(spec).match(/(?<=return ')\w+|@when/g);
    expect(["a@=1", "a@=2", "a@=3"].map(valuesFor)).toEqual([
      ["one"],
      ["default", "perhaps"],
      ["default"],
    ]);
  });
});
