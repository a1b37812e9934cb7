import { versionEntryText } from "../releases/version-entry.ts";
import { homepageOf, type Draft } from "./draft.ts";
import { TEMPLATES, type Template } from "./templates.ts";

/** JSON's strings are Python's too. */
const quote = (value: string): string => JSON.stringify(value);

const classNameOf = (name: string): string =>
  name.replace(/(?:^|-)(.)/g, (_, letter: string) => letter.toUpperCase()).replace(/^\d/, "_$&");

const FOLDER_ATTRIBUTES: Readonly<Record<string, string>> = {
  cmake: "root_cmakelists_dir",
  meson: "root_mesonlists_dir",
  autotools: "configure_directory",
};

function sourceLines({ template, example, versions }: Draft): string[] {
  if (template === "bundle") return [`version(${quote(example?.version ?? "1.0")})`];
  if (!example) return ["# FIXME: Set `url`, then run `tspack checksum --add-to-package`."];
  return [
    `url = ${quote(example.url)}`,
    "",
    ...versions.map((entry) => versionEntryText(entry, "python")),
  ];
}

function buildLines(
  { products, prefixVariables = ["PREFIX"], subdirectory }: Draft,
  module: string,
): string[] {
  const install = (...steps: string[]): string[] => [
    "def install(self, spec, prefix):",
    ...steps.map((step) => `    ${step}`),
  ];
  if (module === "generic") {
    return install(
      "# FIXME: Build and install the package. For now this copies its files.",
      `install_tree(".", prefix)`,
    );
  }
  if (module !== "makefile") return [];
  if (products) {
    const copies = products.map(
      (file) => `install(${quote(subdirectory ? `${subdirectory}/${file}` : file)}, prefix.bin)`,
    );
    return install(
      "# FIXME: The makefile cannot install into a prefix. Check that this copies all.",
      "mkdirp(prefix.bin)",
      ...copies,
    );
  }
  const args = prefixVariables.map((variable) => `f"${variable}={self.prefix}"`);
  return ["@property", "def install_targets(self):", `    return ["install", ${args.join(", ")}]`];
}

/** A package.py on the public build systems, which Spack can use too. */
export function pythonRecipe(draft: Draft): string {
  const {
    python: [module, base],
    tools = [],
  }: Template = TEMPLATES[draft.template];
  const homepage = homepageOf(draft);
  const { subdirectory, description = "FIXME: Say what the package is for." } = draft;
  const paragraphs = [
    [`""${quote(description)}""`],
    [...(homepage ? [`homepage = ${quote(homepage)}`] : []), ...sourceLines(draft)],
    [...draft.languages, ...tools, ...draft.tools].map(
      (tool) => `depends_on(${quote(tool)}, type="build")`,
    ),
    subdirectory
      ? [`${FOLDER_ATTRIBUTES[module] ?? "build_directory"} = ${quote(subdirectory)}`]
      : [],
    buildLines(draft, module),
  ];
  const body = paragraphs
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.map((line) => line && `    ${line}`).join("\n"));
  return `from spack_repo.builtin.build_systems.${module} import ${base}

from spack.package import *


class ${classNameOf(draft.name)}(${base}):
${body.join("\n\n")}
`;
}
