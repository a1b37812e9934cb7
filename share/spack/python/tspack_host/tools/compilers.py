"""What recipes ask about the compilers that build them."""

import os
import re
from typing import Any, Iterable, List, Optional

from ..channel import ask
from ..errors import CompilerError, NoCompilerError
from ..model.languages import languages
from ..model.spec import Spec
from ..model.target import Target
from .executable import Executable
from .files import force_symlink
from .system import dso_suffix

_LANGUAGE_OF = {"cc": "c", "cxx": "cxx", "fc": "fortran", "f77": "fortran"}
_SHARED_FACTS = (
    "linker_arg",
    "opt_flags",
    "debug_flags",
    "openmp_flag",
    "prefix",
    "name",
    "version",
)


def compiler_spec(node: Any) -> Any:
    """The compiler of the first language that the node uses, or None."""
    found = (each for name in languages() for each in node.dependencies(virtuals=name))
    return next(found, None)


class Compilers:
    """`self.compiler`: a node's compilers seen as one, with names such as `cxx17_flag`."""

    def __init__(self, node: Any) -> None:
        self._node = node

    def _recipe(self, language: Optional[str] = None) -> Any:
        node = self._node
        found = node.dependencies(virtuals=language) if language else [compiler_spec(node)]
        if not any(found):
            directive = f'depends_on("{language or "c"}", type="build")'
            raise NoCompilerError(f"{node.name} asks about a compiler, but lacks {directive}")
        return found[0].package

    def __getattr__(self, name: str) -> Any:
        if name in _SHARED_FACTS:
            return getattr(self._recipe(), name)
        if name in _LANGUAGE_OF:
            language = _LANGUAGE_OF[name]
            if compiler_spec(self._node) and not self._node.has_virtual_dependency(language):
                return None
            return getattr(self._recipe(language), "cc" if language == "c" else language)
        tool, _, fact = name.partition("_")
        if tool in _LANGUAGE_OF and fact in ("pic_flag", "rpath_arg"):
            return getattr(self._recipe(_LANGUAGE_OF[tool]), fact)
        standard = re.fullmatch(r"(c|cxx)(\d\d)_flag", name)
        if standard is None:
            raise AttributeError(f"a compiler has no attribute '{name}'")
        language, year = standard.groups()
        return self._recipe(language).standard_flag(language=language, standard=year)

    @property
    def stdcxx_libs(self) -> Any:
        return self._recipe("cxx").stdcxx_libs

    @property
    def extra_rpaths(self) -> List[str]:
        compilers = self._node.dependencies(virtuals=languages())
        return [path for c in compilers for path in c.extra_attributes.get("extra_rpaths", ())]

    def implicit_rpaths(self) -> List[str]:
        return CompilerPropertyDetector(compiler_spec(self._node)).implicit_rpaths()


class CompilerPropertyDetector:
    def __init__(self, compiler_spec: Any) -> None:
        self.spec = compiler_spec

    def compiler_verbose_output(self) -> Optional[str]:
        recipe = self.spec.package
        compiler = Executable(recipe.cc or recipe.cxx)
        return compiler("-###", "-x", "c", os.devnull, output=str, error=str)

    def default_dynamic_linker(self) -> Optional[str]:
        return parse_dynamic_linker(self.compiler_verbose_output() or "")

    def default_libc(self) -> Optional[Spec]:
        return _libc_of(self.spec.package.cc)

    def implicit_rpaths(self) -> List[str]:
        """As tspack found them for the compilers of the running build."""
        return list(filter(None, os.environ.get("SPACK_COMPILER_IMPLICIT_RPATHS", "").split(":")))


def parse_dynamic_linker(output: str) -> Optional[str]:
    """Finds the program loader in what a compiler prints about linking."""
    loaders: List[str] = re.findall(r'-dynamic-linker"?[= ]"?([^\s"]+)', output)
    return loaders[-1] if loaders else None


def libc_from_dynamic_linker(dynamic_linker: str) -> Optional[Spec]:
    """The C library of the machine, which is taken to be the one that the loader belongs to."""
    return _libc_of(None) if os.path.exists(dynamic_linker) else None


def _libc_of(compiler: Optional[str]) -> Optional[Spec]:
    libc = ask("libc", compiler)
    if libc is None:
        return None
    return Spec(f"{libc['name']}@={libc['version']}", external_path=libc["prefix"])


def microarchitecture_flags_from_target(target: Target, compiler: Any) -> str:
    recipe = compiler.package
    name = recipe.archspec_name() if hasattr(recipe, "archspec_name") else compiler.name
    return target.optimization_flags(name, compiler.version.dotted_numeric_string)


def microarchitecture_flags(spec: Any, language: str) -> str:
    compilers = spec.dependencies(virtuals=language)
    if not compilers:
        raise CompilerError(f"{spec.name} does not depend on a compiler for {language}")
    return microarchitecture_flags_from_target(spec.target, compilers[0])


def static_to_shared_library(
    static_lib: str,
    shared_lib: Optional[str] = None,
    *,
    compiler: Optional[str] = None,
    arguments: Iterable[str] = (),
    version: object = None,
    compat_version: object = None,
    compiler_output: object = None,
) -> Optional[str]:
    """Links an archive of position-independent code into a shared library, with its links."""
    plain = shared_lib or f"{os.path.splitext(static_lib)[0]}.{dso_suffix}"
    compatible = compat_version or version
    names = [plain, *(f"{plain}.{each}" for each in (compatible, version) if each)]
    if dso_suffix == "dylib":
        options = ["-dynamiclib", "-install_name", plain, f"-Wl,-force_load,{static_lib}"]
    else:
        soname = os.path.basename(names[1] if compatible else plain)
        whole = ["-Wl,--whole-archive", static_lib, "-Wl,--no-whole-archive"]
        options = ["-shared", f"-Wl,-soname,{soname}", *whole]
    for name in set(names) - {names[-1]}:
        force_symlink(os.path.basename(names[-1]), name)
    link = Executable(compiler or os.environ["CC"])
    return link(*options, *arguments, "-o", names[-1], output=compiler_output)
