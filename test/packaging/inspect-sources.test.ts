import { expect, it } from "vitest";
import { inspectSources } from "../../src/packaging/create/inspect-sources.ts";
import { temporaryDirectory } from "../support/temporary.ts";

it.each<[Record<string, string>, object]>([
  [
    { "CMakeLists.txt": "project(a)", Makefile: "", "a.c": "" },
    { template: "cmake", languages: ["c", "cxx"] },
  ],
  [
    { "CMakeLists.txt": `project(a DESCRIPTION "Not C code" LANGUAGES Fortran)` },
    { languages: ["fortran"], description: "Not C code" },
  ],
  [
    { "src/CMakeLists.txt": "project(a C)", "docs/Makefile": "" },
    { template: "cmake", subdirectory: "src" },
  ],
  [
    { configure: "", "configure.ac": "PKG_CHECK_MODULES", "b/CMakeLists.txt": "" },
    { template: "autotools", tools: ["pkgconfig"] },
  ],
  [{ "configure.ac": "AC_PROG_CXX" }, { template: "autoreconf", languages: ["cxx"] }],
  [
    { "meson.build": "project('a', 'c')", "tests/a.cc": "" },
    { template: "meson", languages: ["c"] },
  ],
  [{ "setup.py": "" }, { template: "python", tools: ["py-setuptools"] }],
  [
    {
      "PKG-INFO": "",
      "CMakeLists.txt": "",
      "pyproject.toml": `[build-system]\nrequires = [\n"scikit_build_core[x]>=1", # a\n"tomli; python_version<'3.11'"]\n[project]`,
    },
    { template: "python", tools: ["py-scikit-build-core"] },
  ],
  [{ Makefile: "install:\n\tcp a $(prefix)/bin" }, { prefixVariables: ["prefix"] }],
  [{ Makefile: "CC := cc\nall: a liba.a\n" }, { products: ["a", "liba.a"] }],
  [
    { Makefile: "include c.mk\ninstall:\n\tcp a $(BIN)", "c.mk": "PREFIX ?= /usr" },
    { prefixVariables: ["PREFIX"] },
  ],
  // Each of these would install into the system.
  [{ Makefile: "a:\ninstall:\n\tcp a /usr/bin" }, { products: ["a"] }],
  [{ Makefile: "a:\ninstall:\n\tcp a $(PREFIX)/bin\n\tcp b $(DESTDIR)/etc" }, { products: ["a"] }],
  [
    { Makefile: "PREFIX = /usr\nBINDIR = /usr/bin\na:\ninstall:\n\tcp a $(BINDIR)" },
    { products: ["a"] },
  ],
  [{ README: "" }, { template: "generic", languages: [] }],
])("sees in %j", (files, facts) => {
  expect(inspectSources(temporaryDirectory(files))).toMatchObject(facts);
});
