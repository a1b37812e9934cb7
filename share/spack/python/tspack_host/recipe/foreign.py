"""Stands in for a recipe that is not written in Python, or that is no longer in any repository."""

from typing import Any, Dict, List, Optional

from ..channel import ask, ask_once
from ..errors import NoHeadersError, NoLibrariesError
from ..tools.executable import Executable
from ..tools.file_lists import HeaderList, LibraryList
from .builder import Package

#: The globals that Python recipes expect these build tools to give them.
_COMMANDS = {
    "autoconf": "autoconf autoheader autom4te autoreconf autoscan autoupdate",
    "automake": "aclocal automake",
    "cmake": "cmake ctest",
    "libtool": "libtoolize",
    "meson": "meson",
    "perl": "perl",
}


class ForeignPackage(Package):
    # For when it is a compiler: what all but a few of them have in common.
    pic_flag = "-fPIC"
    openmp_flag = "-fopenmp"
    linker_arg = "-Wl,"
    rpath_arg = "-Wl,-rpath,"
    stdcxx_libs = ("-lstdc++",)
    opt_flags = ("-O", "-O0", "-O1", "-O2", "-O3", "-Os", "-Ofast", "-Og")
    debug_flags = ("-g",)

    cc = property(lambda self: self._compiler("c"))
    cxx = property(lambda self: self._compiler("cxx"))
    fortran = property(lambda self: self._compiler("fortran"))

    def __getattribute__(self, name: str) -> Any:
        if name in ("name", "namespace", "fullname"):
            return getattr(self.spec, name)
        return super().__getattribute__(name)

    def setup_dependent_package(self, module: object, dependent_spec: object) -> None:
        for command in _COMMANDS.get(self.spec.name, "").split():
            setattr(module, command, Executable(self.prefix.bin.join(command)))
        for name, value in ask_once("attributes", self.spec.dag_hash()).items():
            setattr(self.spec, name, value)

    def _extendees(self) -> List[str]:
        return list(ask_once("extendees", self.spec.dag_hash()))

    def _compiler(self, language: str) -> Optional[str]:
        path: Optional[str] = self.spec.extra_attributes.get("compilers", {}).get(language)
        return path

    def standard_flag(self, *, language: str, standard: str) -> str:
        return f"-std={'c++' if language == 'cxx' else language}{standard}"

    def _ask(self, question: str) -> Any:
        name, parameters, is_virtual = self.spec.last_query
        query: Dict[str, object] = {"parameters": parameters}
        if is_virtual:
            query["virtual"] = name
        return ask(question, self.spec.dag_hash(), query)

    @property
    def libs(self) -> LibraryList:
        files = self._ask("libs")
        if not files:
            raise NoLibrariesError(f"{self.spec.name} has no libraries in {self.prefix}")
        return LibraryList(files)

    @property
    def headers(self) -> HeaderList:
        found = self._ask("headers")
        if not found["files"] and not found["directories"]:
            raise NoHeadersError(f"{self.spec.name} has no headers in {self.prefix}")
        headers = HeaderList(found["files"])
        headers.directories = found["directories"]
        return headers
