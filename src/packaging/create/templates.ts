/* What a new recipe starts from, by the names that `create --template` takes. */

export interface Template {
  /** The function of `tspack/recipe`, less "Package", unless that is the generic one. */
  readonly typescript?: "bundle" | "makefile" | "autotools" | "cmake" | "meson" | "python";
  /** The module among the public build systems, and its class. */
  readonly python: readonly [module: string, className: string];
  /** What the names of such packages start with. */
  readonly prefix?: string;
  /** Build dependencies in either language. */
  readonly tools?: readonly string[];
  /** For a build system that `tspack/recipe` lacks: what to declare, and the commands to install with. */
  readonly extends?: string;
  readonly needs?: readonly string[];
  readonly commands?: readonly (readonly string[])[];
}

export const TEMPLATES = {
  autoreconf: {
    typescript: "autotools",
    python: ["autotools", "AutotoolsPackage"],
    tools: ["autoconf", "automake", "libtool", "m4"],
  },
  autotools: { typescript: "autotools", python: ["autotools", "AutotoolsPackage"] },
  bazel: { python: ["generic", "Package"], tools: ["bazel"] },
  bundle: { typescript: "bundle", python: ["bundle", "BundlePackage"] },
  cargo: {
    python: ["cargo", "CargoPackage"],
    needs: ["rust"],
    // The record that cargo keeps in a prefix would clash with another's in a view.
    commands: [["cargo", "install", "--no-track", "--path=.", "--root={prefix}"]],
  },
  cmake: { typescript: "cmake", python: ["cmake", "CMakePackage"] },
  generic: { python: ["generic", "Package"] },
  go: {
    python: ["go", "GoPackage"],
    needs: ["go"],
    commands: [["go", "build", "-o", "{prefix}/bin/", "./..."]],
  },
  intel: { python: ["oneapi", "IntelOneApiPackage"] },
  lua: {
    python: ["lua", "LuaPackage"],
    prefix: "lua-",
    extends: "lua",
    commands: [["luarocks", "--tree={prefix}", "make"]],
  },
  makefile: { typescript: "makefile", python: ["makefile", "MakefilePackage"] },
  maven: { python: ["maven", "MavenPackage"], needs: ["maven"] },
  meson: { typescript: "meson", python: ["meson", "MesonPackage"] },
  octave: { python: ["octave", "OctavePackage"], prefix: "octave-", extends: "octave" },
  perlbuild: {
    python: ["perl", "PerlPackage"],
    prefix: "perl-",
    tools: ["perl-module-build"],
    extends: "perl",
    commands: [
      ["perl", "Build.PL", "--install_base={prefix}"],
      ["perl", "Build", "install"],
    ],
  },
  perlmake: {
    python: ["perl", "PerlPackage"],
    prefix: "perl-",
    extends: "perl",
    needs: ["gmake"],
    commands: [
      ["perl", "Makefile.PL", "INSTALL_BASE={prefix}"],
      ["make", "pure_install"],
    ],
  },
  python: { typescript: "python", python: ["python", "PythonPackage"], prefix: "py-" },
  qmake: {
    python: ["qmake", "QMakePackage"],
    needs: ["qmake", "gmake"],
    commands: [
      ["qmake", "PREFIX={prefix}"],
      ["make", "install"],
    ],
  },
  r: {
    python: ["r", "RPackage"],
    prefix: "r-",
    extends: "r",
    needs: ["gmake"],
    commands: [
      ["mkdir", "-p", "{prefix}/rlib/R/library"],
      ["R", "CMD", "INSTALL", "--library={prefix}/rlib/R/library", "."],
    ],
  },
  racket: { python: ["racket", "RacketPackage"], prefix: "rkt-", extends: "racket" },
  ruby: { python: ["ruby", "RubyPackage"], prefix: "ruby-", extends: "ruby" },
  scons: {
    python: ["scons", "SConsPackage"],
    needs: ["scons"],
    commands: [["scons", "PREFIX={prefix}", "install"]],
  },
  sip: { python: ["sip", "SIPPackage"], prefix: "py-", extends: "python", needs: ["py-sip"] },
  waf: {
    python: ["waf", "WafPackage"],
    needs: ["python"],
    commands: [["python3", "waf", "configure", "--prefix={prefix}", "build", "install"]],
  },
} as const satisfies Record<string, Template>;

export type TemplateName = keyof typeof TEMPLATES;
