import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { makeNode } from "../support/installed.ts";
import { ModuleFixture } from "../support/module-fixture.ts";
import {
  ENVIRONMENT_MODULES,
  LMOD,
  MODULE_TOOLS,
  variablesAfter,
  withModules,
} from "../support/module-tools.ts";
import { hasTools } from "../support/requirements.ts";
import { temporarySandbox } from "../support/temporary.ts";

const KNOWN_TO_BREAK = [
  ...["Tables for $x [rev 2]", "a lone { brace", "} first {", "]] and ]=] and [[", "ends in \\"],
  ...["]===] os.exit() --", "one\ntouch ran"],
  ...[
    "[exec touch ran]",
    '"); os.execute("touch ran") --',
    "$(touch ran) `touch ran`",
    "{{ 7 * 7 }} {% x %}",
  ],
];
const syntax = fc.constantFrom(
  ..."{}[]$\\\"'`#;%!~-= \t\n\r\u001a",
  "]]",
  "[[",
  "--",
  "\\\n",
  "é",
  "語",
);
const text = fc
  .string({ unit: fc.oneof(syntax, fc.string({ maxLength: 3 })), maxLength: 12 })
  .filter(Boolean);
const withoutSpace = (value: string) => value.replace(/\s/g, "");

describe.runIf(hasTools(ENVIRONMENT_MODULES, LMOD)).each(MODULE_TOOLS)(
  "$system in $tool",
  ({ system, init }) => {
    /** Keeps clear of what the tools themselves get wrong, however a module spells it. */
    function withinToolLimits(value: string): string {
      if (init === ENVIRONMENT_MODULES) return value.replace(/(^|:)~/g, "$1-~");
      return system === "tcl" ? `${value.replace(/[\t\r]/g, "")}.` : value;
    }

    async function check(given: string[]) {
      // Lmod takes a Tcl file for Latin-1.
      const isTranslated = system === "tcl" && init === LMOD;
      const texts = isTranslated ? given.map((x) => x.replace(/[é語]/g, "e")) : given;
      const values = texts.map(withinToolLimits);
      const sandbox = temporarySandbox();
      const nodes = texts.slice(0, 12).map((_, at) => makeNode(`text${at}`));
      const fixture = await ModuleFixture.with(
        nodes,
        { hash_length: 0, naming_scheme: "{name}/1" },
        {
          "text0 run": (env) => values.forEach((value, at) => env.set(`VALUE_${at}`, value)),
        },
      );
      nodes.forEach(({ name }, at) => fixture.descriptions.set(name, `<${texts[at]}`));
      nodes.forEach((node, at) =>
        fixture.write({
          [`${fixture.store.prefixOf(node).slice(fixture.home.length)}/.spack/spack-configure-args.txt`]:
            texts[at],
        }),
      );
      await fixture.refresh(system);
      const folders = [fixture.root(system) + (system === "lmod" ? "/Core" : "")];
      const names = nodes.map(({ name }) => name).join(" ");

      const steps = [`module load ${names}`, `module unload ${names}`];
      const [before, loaded, after] = await variablesAfter(sandbox, init, folders, steps);
      expect(values.map((_, at) => loaded[`VALUE_${at}`])).toEqual(
        values.map((x) => x.replaceAll("\n", " ")),
      );
      expect(after).toEqual(before);
      const { stderr } = await withModules(sandbox, init, folders, `module help ${names} >&2`);
      for (const value of texts.slice(0, 12))
        expect(withoutSpace(stderr)).toContain(withoutSpace(`<${value}`));
      expect((await sandbox.spawn("test", ["-e", "ran"])).exitCode).toBe(1);
    }

    test("text that has broken modules stays text", () => check(KNOWN_TO_BREAK));

    test("so does any text", async () => {
      await fc.assert(fc.asyncProperty(fc.array(text, { minLength: 60, maxLength: 60 }), check), {
        numRuns: 4,
        endOnFailure: true,
      });
    });
  },
);
