/* Nothing that Spack accepts may be unknown to tspack. */
import { beforeAll, describe, expect, test } from "vitest";
import { globalOptions } from "../../src/cli/options/global.ts";
import type { AnyCommand, OptionDefinitions } from "../../src/cli/parser/command.ts";
import { findSubcommand, loadCommand } from "../../src/cli/parser/load-command.ts";
import { optionsOf, record, shapeOfKey, type Shape } from "../../src/config/schema.ts";
import { container } from "../../src/config/schemas/container.ts";
import { specsSchema } from "../../src/config/schemas/environment.ts";
import { SECTION_SCHEMAS } from "../../src/config/sections.ts";
import { spackIn } from "../support/peer.ts";
import { hasCheckout } from "../support/requirements.ts";
import { Sandbox } from "../support/sandbox.ts";
import { temporarySandbox } from "../support/temporary.ts";

const DESCRIBE_SPACK = `
import argparse, json, spack.main, spack.schema.env

def describe(parser):
    groups = [one for one in parser._actions if isinstance(one, argparse._SubParsersAction)]
    return {
        "arguments": [
            {"spellings": one.option_strings, "count": one.nargs,
             "choices": one.choices if isinstance(one.choices, (list, tuple)) else []}
            for one in parser._actions if one not in groups
        ],
        "subcommands": {name: describe(inner) for one in groups for name, inner in one.choices.items()},
    }

parser = spack.main.make_argument_parser()
spack.main.add_all_commands(parser)
print(json.dumps({"commands": describe(parser), "manifest": spack.schema.env.schema}, default=list))
`;

interface SpackCommand {
  arguments: { spellings: string[]; count: number | string | null; choices: string[] }[];
  subcommands: Record<string, SpackCommand>;
}

interface JsonSchema {
  $ref?: string;
  properties?: Record<string, JsonSchema>;
  patternProperties?: Record<string, JsonSchema>;
  additionalProperties?: JsonSchema | boolean;
  items?: JsonSchema;
  anyOf?: JsonSchema[];
  oneOf?: JsonSchema[];
  allOf?: JsonSchema[];
  enum?: unknown[];
  type?: string | string[];
}

function optionGaps(path: string, theirs: SpackCommand, ours: OptionDefinitions): string[] {
  return theirs.arguments.flatMap(({ spellings, count, choices }) =>
    spellings.flatMap((spelling) => {
      if (spelling === "-h" || spelling === "--help") return [];
      const [, option] =
        Object.entries(ours).find(([name, { short, aliases = [] }]) =>
          [`-${short}`, ...[name, ...aliases].map((long) => `--${long}`)].includes(spelling),
        ) ?? [];
      const name = `${path} ${spelling}`;
      if (!option) return `${name} is unknown`;
      // A value that may be left out is an argument of its own in tspack.
      if (option.unsupported === "refuse" || count === "?") return [];
      if ((count === 0) !== (option.type === "boolean") && option.type !== "optional")
        return `${name} takes ${count === 0 ? "no" : "a"} value`;
      return choices.flatMap((choice) =>
        option.choices?.includes(choice) === false ? `${name} can be ${choice}` : [],
      );
    }),
  );
}

function argumentGaps(path: string, theirs: SpackCommand, ours: AnyCommand | undefined): string[] {
  if (!ours || "subcommands" in ours || ours.takesCommand || ours.arguments?.includes("..."))
    return [];
  // Its arguments are pages of Spack's own manual.
  if (path === "commands") return [];
  const positionals = theirs.arguments.filter(({ spellings }) => spellings.length === 0);
  const isOpen = positionals.some(({ count }) => ["*", "+", "..."].includes(String(count)));
  const fits = !isOpen && positionals.length <= (ours.arguments?.split(" ").length ?? 0);
  return fits ? [] : [`${path} takes more arguments`];
}

/** `absent` collects the commands that have no table, which only the running product can judge. */
async function commandGaps(
  path: string[],
  theirs: SpackCommand,
  ours: AnyCommand | undefined,
  absent: string[][],
): Promise<string[]> {
  const gaps = optionGaps(
    ["spack", ...path].join(" "),
    theirs,
    ours ? (ours.options ?? {}) : globalOptions,
  );
  gaps.push(...argumentGaps(path.join(" "), theirs, ours));
  for (const [name, inner] of Object.entries(theirs.subcommands)) {
    // One that takes its subcommand as an argument has the options of all of them.
    const found = await (
      !ours
        ? loadCommand(name)
        : "subcommands" in ours
          ? findSubcommand(ours, path, name)
          : Promise.resolve(ours)
    ).catch(() => undefined);
    if (!found) absent.push([...path, name]);
    const options = { ...found?.options, ...ours?.options, ...found?.options };
    if (found)
      gaps.push(...(await commandGaps([...path, name], inner, { ...found, options }, absent)));
  }
  return gaps;
}

type Gap = { path: string[]; sample: unknown };

/** The keys and choices of a JSON schema that none of `shapes` has. "[]" stands for an item. */
function keyGaps(root: JsonSchema, path: string[], given: JsonSchema, shapes: Shape[]): Gap[] {
  const steps = given.$ref?.split("/").slice(1) ?? [];
  const schema = given.$ref ? steps.reduce((at, step) => at[step as never], root) : given;
  const options = shapes.flatMap(optionsOf);
  if (options.some(({ kind }) => kind === "anything")) return [];
  const below = (step: string, inner: JsonSchema, found: (Shape | undefined)[]): Gap[] => {
    const known = found.filter((shape) => shape !== undefined);
    if (known.length > 0) return keyGaps(root, [...path, step], inner, known);
    const samples: Record<string, unknown> = {
      boolean: true,
      integer: 1,
      array: ["x"],
      object: {},
    };
    return [
      { path: [...path, step], sample: inner.enum?.[0] ?? samples[String(inner.type)] ?? "x" },
    ];
  };
  const under = (key: string, inner: JsonSchema) =>
    below(
      key,
      inner,
      options.map((shape) => shapeOfKey(shape, key)),
    );
  const accepts = (value: string) =>
    options.some(
      (one) => one.kind === "text" || (one.kind === "choice" && one.choices.includes(value)),
    );
  const free = [schema.additionalProperties, ...Object.values(schema.patternProperties ?? {})];
  return [
    ...[schema.anyOf, schema.oneOf, schema.allOf].flatMap((all = []) =>
      all.flatMap((one) => keyGaps(root, path, one, shapes)),
    ),
    ...Object.entries(schema.properties ?? {}).flatMap(([key, inner]) => under(key, inner)),
    ...free.flatMap((inner) => (typeof inner === "object" ? under("any", inner) : [])),
    ...(schema.items
      ? below(
          "[]",
          schema.items,
          options.map((one) => (one.kind === "list" ? one.item : undefined)),
        )
      : []),
    ...(schema.enum ?? []).flatMap((sample) =>
      typeof sample === "string" && !accepts(sample) ? { path, sample } : [],
    ),
  ];
}

describe.runIf(hasCheckout("SPACK_PEER"))("tspack knows each of Spack's", () => {
  let spack: { commands: SpackCommand; manifest: JsonSchema };

  beforeAll(async () => {
    const sandbox = new Sandbox();
    sandbox.write({ "describe.py": DESCRIBE_SPACK });
    const { stdout, stderr, exitCode } = await spackIn(sandbox, ["python", "describe.py"], {});
    sandbox.remove();
    expect(exitCode, stderr).toBe(0);
    spack = JSON.parse(stdout);
    expect(Object.keys(spack.commands.subcommands).length).toBeGreaterThan(70);
  });

  test("options and arguments", async () => {
    expect(await commandGaps([], spack.commands, undefined, [])).toEqual([]);
  });

  test("commands", async () => {
    const sandbox = temporarySandbox();
    const absent: string[][] = [];
    await commandGaps([], spack.commands, undefined, absent);
    const unknown = [];
    for (const path of absent) {
      // Status 0 is that of an alias.
      const { exitCode, stderr } = await sandbox.attempt([...path, "--help"]);
      if (exitCode !== 0 && !stderr.includes(`Spack's command \`${path.join(" ")}\``))
        unknown.push(path.join(" "));
    }
    expect(unknown).toEqual([]);
  });

  test("config keys", async () => {
    const sandbox = temporarySandbox();
    const ours = record({ spack: record({ ...SECTION_SCHEMAS, container, specs: specsSchema }) });
    const gaps = keyGaps(spack.manifest, [], spack.manifest, [ours]);
    const withoutJobs = record({ spack: record({ config: record({}) }) });
    expect(keyGaps(spack.manifest, [], spack.manifest, [withoutJobs])).toContainEqual({
      path: ["spack", "config", "build_jobs"],
      sample: 1,
    });
    const unknown = new Map<string, string>();
    // What the schemas lack must be an older form, which is translated with a warning.
    for (const { path, sample } of new Map(
      gaps.map((gap) => [JSON.stringify(gap), gap]),
    ).values()) {
      const manifest = path.reduceRight(
        (value, key) => (key === "[]" ? [value] : { [key]: value }),
        sample,
      );
      sandbox.write({ "spack.yaml": JSON.stringify(manifest) });
      const { stderr } = await sandbox.attempt(["-e", ".", "config", "get"]);
      if (!/older form/i.test(stderr))
        unknown.set(`${path.join(":")}: ${JSON.stringify(sample)}`, stderr);
    }
    expect(Object.fromEntries(unknown)).toEqual({});
  });
});
