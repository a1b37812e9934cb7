import { basename, dirname, isAbsolute } from "node:path";
import { compilerPackageName } from "../../spec/compiler-names.ts";
import type { ValueOf } from "../schema.ts";
import type { compilers, ExternalSettings } from "../schemas/packages.ts";
import { validate } from "../validate.ts";
import { membersOf } from "../yaml/text-layout.ts";
import { entryOf, isNull, itemsOf, nodeAt, toValue, type YamlNode } from "../yaml/tree.ts";
import { onLine, putBeneath, renameKey, takeKey, type Translator } from "./translator.ts";

type Compiler = ValueOf<typeof compilers>[number]["compiler"];

/** Nothing for a value that says nothing, as most in these files do. */
function unlessEmpty<Value extends object>(value: Value | undefined): Value | undefined {
  return value && Object.keys(value).length > 0 ? value : undefined;
}

function languageVariants(name: string, { c, cxx, fortran }: Record<string, string>): string {
  if (name === "llvm")
    return `${(c ?? cxx) ? "+" : "~"}clang${/flang/.test(fortran ?? "") ? "+" : "~"}flang`;
  const languages = [c && "c", cxx && "c++", fortran && "fortran"].filter(Boolean);
  return name === "gcc" && languages.length > 0 ? `languages:='${languages.join(",")}'` : "";
}

function asExternal(compiler: Compiler): [name: string, external: ExternalSettings] {
  const [, written, version] = /^([^@\s]*)\s*(?:@=?(\S*))?/.exec(compiler.spec.trim()) ?? [];
  const name = compilerPackageName(written === "dpcpp" ? "oneapi" : written);
  const { cc, cxx, fc, f77 } = compiler.paths;
  const usable = (path?: string): string | undefined =>
    path && path !== "None" ? path : undefined;
  const all = { c: usable(cc), cxx: usable(cxx), fortran: usable(fc) ?? usable(f77) };
  const paths = Object.fromEntries(Object.entries(all).filter(([, path]) => path)) as Record<
    string,
    string
  >;
  const program = Object.values(paths).find(isAbsolute);
  const folder = program && dirname(program);
  const { operating_system: os, target } = compiler;
  const modules = [compiler.modules ?? []].flat().filter((module) => module !== "None");
  const parts = [
    version ? `${name}@${version}` : name,
    languageVariants(name, paths),
    os && `os=${os}`,
    target && target !== "any" && `target=${target}`,
  ];
  const attributes = {
    compilers: paths,
    flags: unlessEmpty(compiler.flags),
    environment: unlessEmpty(compiler.environment),
    extra_rpaths: unlessEmpty(compiler.extra_rpaths),
    implicit_rpaths: compiler.implicit_rpaths,
  };
  const external = {
    spec: parts.filter(Boolean).join(" "),
    prefix: folder && (basename(folder) === "bin" ? dirname(folder) : folder),
    modules: unlessEmpty(modules),
    extra_attributes: attributes,
  };
  return [name, external];
}

/** The external that an item of `compilers` stands for. */
export function externalOfCompiler(item: YamlNode): [name: string, external: ExternalSettings] {
  return asExternal((toValue(item) as { compiler: Compiler }).compiler);
}

export function translateCompilers(translator: Translator): void {
  const { sections } = translator;
  const entry = entryOf(sections.node(), "compilers");
  if (
    !entry ||
    isNull(entry.value) ||
    (entry.value.kind !== "scalar" && membersOf(entry.value).length === 0)
  )
    return;
  itemsOf(entry.value).forEach((_, at) => {
    const path = ["compilers", at, "compiler", "environment"];
    for (const verb of ["prepend", "append", "remove"])
      renameKey(translator, path, `${verb}-path`, `${verb}_path`);
  });
  const written =
    takeKey(translator, [], "compilers", "compilers are now externals in packages") ?? entry.value;
  const checked = validate(
    { kind: "map", entries: [{ key: "compilers", value: written }] },
    ["compilers"],
    translator,
  );
  for (const item of itemsOf(nodeAt(checked, ["compilers"]))) {
    const [name, external] = externalOfCompiler(item);
    const { line } = item;
    // `compilers::` hid those of lower scopes, which are externals too by now.
    const externals = {
      key: "externals",
      marker: entry.marker,
      value: onLine([external], line),
      line,
    };
    putBeneath(translator, ["packages", name], { kind: "map", entries: [externals], line });
  }
}
