"""Adds what scripts use to the modules that recipes get."""

import importlib
import os
import subprocess
import sys
from types import SimpleNamespace
from typing import Any, Dict, List, Optional

from ..channel import ask
from ..errors import SpackError
from . import environments, messages, recipes, specs, store

Names = Dict[str, Any]


class SpackCommandError(SpackError):
    """A command that a script ran has failed."""


class SpackCommand:
    """`SpackCommand("find")("--json")` runs that command and returns its output."""

    program: List[str] = []

    def __init__(self, name: str) -> None:
        self.name = name
        self.returncode: Optional[int] = None

    def __call__(self, *arguments: str, fail_on_error: bool = True, **ignored: object) -> str:
        words = [self.name, *arguments]
        sys.stdout.flush()
        result = subprocess.run([*self.program, *words], stdout=subprocess.PIPE)
        self.returncode = result.returncode
        if fail_on_error and result.returncode != 0:
            raise SpackCommandError(f"`tspack {' '.join(words)}` failed.")
        return result.stdout.decode()


def _get_config(path: str, default: Any = None, scope: Optional[str] = None) -> Any:
    """`path` is a section, or keys such as `config:install_tree:root`."""
    keys = path.split(":")
    value = ask("config", keys[0], scope)
    for key in keys:
        if not isinstance(value, dict) or key not in value:
            return default
        value = value[key]
    return value


def _names_of(module: object, names: str) -> Names:
    return {name: getattr(module, name) for name in names.split()}


def _names_by_module(facts: Names) -> Dict[str, Names]:
    installed, path, home = store.Store(facts["store"]), recipes.RepoPath(), facts["home"]
    tty = _names_of(messages, "warn error die")
    config = {"get": _get_config}
    return {
        "llnl.util.tty": tty,
        "spack.llnl.util.tty": tty,
        "spack.util.tty": tty,
        "spack.cmd": {
            **_names_of(specs, "display_specs parse_specs"),
            **_names_of(environments, "disambiguate_spec require_active_env"),
        },
        "spack.concretize": _names_of(specs, "concretize_one"),
        "spack.config": {**config, "CONFIG": SimpleNamespace(**config)},
        "spack.database": _names_of(store, "Database InstallRecord InstallRecordStatus"),
        "spack.enums": _names_of(store, "InstallRecordStatus"),
        "spack.environment": {
            **_names_of(environments, "Environment active_environment all_environment_names read"),
            "exists": lambda name: name in environments.all_environment_names(),
        },
        "spack.main": {"SpackCommand": SpackCommand, "SpackCommandError": SpackCommandError},
        "spack.paths": {
            "prefix": home,
            "spack_root": home,
            "etc_path": os.path.join(home, "etc", "spack"),
            "var_path": os.path.join(home, "var", "spack"),
        },
        "spack.repo": {
            "PATH": path,
            "all_package_names": path.all_package_names,
            "UnknownPackageError": recipes.UnknownPackageError,
        },
        "spack.store": {"STORE": installed, "db": installed.db, "root": installed.root},
    }


def provide_script_modules(facts: Names) -> None:
    SpackCommand.program = facts["command"]
    specs.extend_specs()
    for module, names in _names_by_module(facts).items():
        vars(importlib.import_module(module)).update(names)
