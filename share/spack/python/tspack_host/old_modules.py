"""The modules of Spack that recipes imported before `spack.package` offered all they need.

Each of them has every name of `spack.package` and the few in `_internals`, so that no list of what
used to be where has to be kept.
"""

import contextlib
import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType, SimpleNamespace
from typing import Any, Dict, Optional, Sequence

from .importer import SyntheticLoader, alias

_UTILITIES = "environment executable filesystem lang libc link_tree module_cmd prefix url"
_OLD_MODULES = frozenset("""
    llnl llnl.util llnl.util.filesystem llnl.util.lang llnl.util.link_tree llnl.util.symlink
    spack.build_environment spack.build_systems spack.builder spack.cmd spack.deptypes
    spack.detection spack.directives spack.error spack.hooks spack.hooks.sbang spack.install_test
    spack.llnl spack.llnl.util spack.llnl.util.filesystem spack.llnl.util.lang spack.mixins
    spack.multimethod spack.operating_systems spack.operating_systems.linux_distro
    spack.operating_systems.mac_os spack.package_base spack.package_test spack.paths
    spack.phase_callbacks spack.pkgkit spack.platforms spack.spec spack.store spack.url
    spack.user_environment spack.util spack.variant spack.version
    """.split() + [f"spack.util.{name}" for name in _UTILITIES.split()])
_TTY_MODULES = ("llnl.util.tty", "spack.llnl.util.tty", "spack.util.tty")


def _internals() -> Dict[str, Any]:
    from . import errors
    from .model import target, version
    from .tasks import detection
    from .tools import environment, files, language, system, url_versions

    failures = {name: value for name, value in vars(errors).items() if isinstance(value, type)}
    return {
        **failures,
        "by_path": detection.by_path,
        "host": target.host_platform,
        "StandardVersion": version.Version,
        "VersionList": version.ver,
        "VersionRange": lambda low, high: version.ver(f"{low or ''}:{high or ''}"),
        "SetEnv": environment.SetEnv,
        "SetPath": environment.SetEnv,
        "environment_modifications_for_spec": environment.environment_modifications_for_specs,
        "prune_duplicate_paths": lambda paths: list(language.dedupe(paths)),
        "spack_loaded_hashes_var": "SPACK_LOADED_HASHES",
        "touchp": files.touchp,
        "dso_suffix": system.dso_suffix,
        "module": system.module_command,
        "substitute_version": url_versions.substitute_version_in_url,
        "join": url_versions.join_url,
        "PhaseCallbacksMeta": type,
        # tspack holds the store's locks for the whole build.
        "STORE": SimpleNamespace(db=SimpleNamespace(read_transaction=contextlib.ExitStack)),
    }


def _contents() -> Dict[str, Any]:
    return {**vars(importlib.import_module("spack.package")), **_internals()}


class LazyParent(ModuleType):
    """Recipes use `spack.util.environment` having imported only `spack`, or something else."""

    def __getattr__(self, name: str) -> ModuleType:
        if not name.startswith("_"):
            with contextlib.suppress(ModuleNotFoundError):
                return importlib.import_module(f"{self.__name__}.{name}")
        raise AttributeError(f"tspack does not provide {self.__name__}.{name}")


class _OldModuleLoader(SyntheticLoader):
    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return LazyParent(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        # `spack.version` and `llnl.util.symlink` are modules, and `symlink` a function as well.
        for name in list(vars(module)):
            if f"{module.__name__}.{name}" in _OLD_MODULES:
                delattr(module, name)


class _OldModuleFinder:
    def find_spec(
        self, fullname: str, path: Optional[Sequence[str]], target: Optional[ModuleType] = None
    ) -> Optional[ModuleSpec]:
        parent, _, leaf = fullname.rpartition(".")
        if parent == "spack.build_systems":
            return alias(fullname, f"spack_repo.builtin.build_systems.{leaf}")
        if fullname in _TTY_MODULES:
            return alias(fullname, "tspack_host.tools.tty")
        if fullname in _OLD_MODULES:
            return ModuleSpec(fullname, _OldModuleLoader(_contents), is_package=True)
        return None


def provide_old_modules() -> None:
    sys.meta_path.insert(0, _OldModuleFinder())
