"""Lets any of Spack's modules be imported. What one lacks is an error only when it is used."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any, Dict, Optional, Sequence

from ..importer import SyntheticLoader, alias
from .missing import missing

#: Anything below these can be imported too. A misspelt `spack.pakage` cannot.
_TOP_MODULES = frozenset(["llnl", "archspec"] + [f"spack.{name}" for name in """
    aliases archspec audit binary_distribution bootstrap build_environment build_systems builder
    caches ci cmd compilers concretize config container database dependency deptypes detection
    directives directives_meta directory_layout enums environment error extensions externals
    fetch_strategy filesystem_view graph hash_types hooks install_test installer llnl main mirrors
    mixins modules multimethod oci operating_systems package_base package_prefs package_test patch
    paths phase_callbacks pkgkit platforms projections provider_index relocate relocate_text repo
    report resource rewiring schema solver spec spec_parser stage store tag tengine traverse url
    user_environment util variant vendor verify version
    """.split()])
#: The last parts of the modules that recipes reach as attributes, without importing them.
_INNER_MODULES = frozenset("""
    archspec cpu elf environment executable filesystem git lang libc libraries link_tree
    linux_distro mac_os module_cmd path prefix sbang spack_json tty url util version_types
    """.split())
_TTY_MODULES = ("llnl.util.tty", "spack.llnl.util.tty", "spack.util.tty")


def _contents(module: str) -> Dict[str, Any]:
    from .names import own_names, shared_names

    public = vars(importlib.import_module("spack.package"))
    names = {**public, **shared_names(), **own_names(module)}
    # `llnl.util.symlink` is a module, and `symlink` a function as well.
    return {name: names[name] for name in names if f"{module}.{name}" != "llnl.util.symlink"}


class LazyParent(ModuleType):
    """Recipes use `spack.util.environment` having imported only `spack`, or something else."""

    def __getattr__(self, name: str) -> Any:
        path = f"{self.__name__}.{name}"
        is_top = self.__name__ == "spack"
        if name.startswith("__") or (is_top and path not in _TOP_MODULES and name != "pkg"):
            raise AttributeError(f"tspack does not provide {path}")
        is_module = is_top or name in _INNER_MODULES or path == "llnl.util.symlink"
        if is_module or self.__name__ == "spack.build_systems":
            return importlib.import_module(path)
        return missing(path)


class _InternalLoader(SyntheticLoader):
    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return LazyParent(spec.name)


class _InternalFinder:
    def find_spec(
        self, fullname: str, path: Optional[Sequence[str]], target: Optional[ModuleType] = None
    ) -> Optional[ModuleSpec]:
        parts = fullname.split(".")
        if parts[:-1] == ["spack", "build_systems"]:
            return alias(fullname, f"spack_repo.builtin.build_systems.{parts[-1]}")
        if parts[0] not in _TOP_MODULES and ".".join(parts[:2]) not in _TOP_MODULES:
            return None
        if fullname in _TTY_MODULES:
            loader = _InternalLoader(lambda: vars(importlib.import_module("tspack_host.tools.tty")))
        else:
            loader = _InternalLoader(lambda: _contents(fullname))
        return ModuleSpec(fullname, loader, is_package=True)


def provide_internal_modules() -> None:
    sys.meta_path.insert(0, _InternalFinder())
