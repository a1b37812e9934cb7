import { versionEntryText } from "../releases/version-entry.ts";
import { homepageOf, urlTemplateOf, type Draft } from "./draft.ts";
import { TEMPLATES, type Template } from "./templates.ts";

const quote = (value: string): string => JSON.stringify(value);
const indent = (line: string): string => `  ${line}`;

/** A word of one of the templates' own commands, in which `{prefix}` is the prefix. */
const argument = (word: string): string =>
  word.includes("{prefix}") ? `\`${word.replace("{prefix}", "${prefix}")}\`` : quote(word);

function list(key: string, items: readonly string[]): string[] {
  const line = `${key}: [${items.join(", ")}],`;
  return line.length <= 98
    ? [line]
    : [`${key}: [`, ...items.map((item) => indent(`${item},`)), "],"];
}

function ownInstall({ subdirectory }: Draft, { commands }: Template): string[] {
  if (!commands) {
    return [
      "// FIXME: Build and install the package. For now this copies its files as they are.",
      "install({ copyToPrefix }) {",
      `  copyToPrefix("*", ".");`,
      "},",
    ];
  }
  const where = subdirectory ? `, { cwd: ${quote(subdirectory)} }` : "";
  const lines = commands.map(
    ([program, ...args]) =>
      `await run(${quote(program)}, [${args.map(argument).join(", ")}]${where});`,
  );
  return ["async install({ prefix, run }) {", ...lines.map(indent), "},"];
}

function makefileSteps({ name, products, prefixVariables = ["PREFIX"] }: Draft): string[] {
  if (!products) {
    const args = prefixVariables.map((variable) => argument(`${variable}={prefix}`));
    return [`makeArgs: ({ prefix }) => [${args.join(", ")}],`];
  }
  const built = products.length > 0 ? products : [name];
  return [
    "// FIXME: The makefile cannot install into a prefix. Check that this copies all it builds.",
    "install({ copyToPrefix }) {",
    ...built.map(
      (file) => `  copyToPrefix(${quote(file)}, "${/\.(a|so)$/.test(file) ? "lib" : "bin"}");`,
    ),
    "},",
  ];
}

function buildLines(draft: Draft, template: Template): string[] {
  const folder = (key: string): string[] =>
    draft.subdirectory ? [`${key}: ${quote(draft.subdirectory)},`] : [];
  switch (template.typescript) {
    case "autotools":
      return [...folder("configureDirectory"), "configureArgs: [],"];
    case "cmake":
    case "meson":
      return [...folder(`${template.typescript}Directory`), `${template.typescript}Args: [],`];
    case "makefile":
      return [...folder("buildDirectory"), ...makefileSteps(draft)];
    case "python":
      return folder("buildDirectory");
    case "bundle":
      return [];
    case undefined:
      return ownInstall(draft, template);
  }
}

function sourceLines({ template, example, versions }: Draft): string[] {
  if (template === "bundle")
    return [`versions: [{ version: ${quote(example?.version ?? "1.0")} }],`];
  if (!example) {
    return [
      "// FIXME: Give the address of the releases, then run `tspack checksum --add-to-package`.",
      `// url: "https://example.org/example-{version}.tar.gz",`,
      "versions: [],",
    ];
  }
  const entries = versions.map((entry) => indent(versionEntryText(entry, "typescript")));
  return [`url: ${quote(urlTemplateOf(example))},`, "versions: [", ...entries, "],"];
}

export function typescriptRecipe(draft: Draft): string {
  const template: Template = TEMPLATES[draft.template];
  const define = `${template.typescript ?? "generic"}Package`;
  const homepage = homepageOf(draft);
  const tools = [...(template.needs ?? []), ...(template.tools ?? []), ...draft.tools];
  const body = [
    ...(draft.description ? [] : ["// FIXME: Say what the package is for."]),
    `description: ${quote(draft.description ?? draft.name)},`,
    ...(homepage ? [`homepage: ${quote(homepage)},`] : []),
    ...sourceLines(draft),
    ...(template.extends ? list("extends", [quote(template.extends)]) : []),
    ...list("dependencies", [
      ...draft.languages.map(quote),
      ...tools.map((tool) => `{ spec: ${quote(tool)}, type: "build" }`),
    ]),
    ...buildLines(draft, template),
  ];
  const start = [`import { ${define} } from "tspack/recipe";`, "", `export default ${define}({`];
  return [...start, ...body.map(indent), "});", ""].join("\n");
}
