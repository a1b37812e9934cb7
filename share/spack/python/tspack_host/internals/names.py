"""What tspack has of Spack's internals, beyond the names of `spack.package`."""

import contextlib
import functools
import os
import pathlib
import re
from types import SimpleNamespace
from typing import Any, Dict, Iterator, Mapping, Tuple

from .. import errors
from ..channel import ask_once
from ..model import concrete_spec, target, version
from ..recipe.fetchers import FETCHERS
from ..recipe.package_base import load_recipe
from ..recipe.variants import DisjointSets
from ..tasks import detection
from ..tools import documents, environment, executable, files, language, system, url_versions

Names = Dict[str, Any]


class _GitVersions(type):
    def __instancecheck__(cls, value: object) -> bool:
        return isinstance(value, version.Version) and value.ref is not None


class _StandardVersions(type):
    def __instancecheck__(cls, value: object) -> bool:
        return isinstance(value, version.Version) and value.ref is None

    def __call__(cls, string: object) -> version.Version:
        return version.Version(string)


class _Targets(Mapping[str, target.Target]):
    """By name. Nothing is asked of tspack until it is read."""

    def __getitem__(self, name: str) -> target.Target:
        return target.host_platform().targets[name]

    def __iter__(self) -> Iterator[str]:
        return iter(target.host_platform().targets)

    def __len__(self) -> int:
        return len(target.host_platform().targets)


def shared_names() -> Names:
    """Every module has these, so that no list of what was where in which release has to be kept."""
    failures = {name: value for name, value in vars(errors).items() if isinstance(value, type)}
    return {
        **failures,
        "by_path": detection.by_path,
        "host": target.host_platform,
        "GitVersion": _GitVersions("GitVersion", (), {}),
        "StandardVersion": _StandardVersions("Standard", (), {"from_string": version.Version}),
        "VersionList": version.ver,
        "VersionRange": lambda low, high: version.ver(f"{low or ''}:{high or ''}"),
        **{kind.__name__: kind for kind in environment.MODIFICATION_CLASSES.values()},
        "SetPath": environment.MODIFICATION_CLASSES["set"],
        "environment_modifications_for_spec": environment.environment_modifications_for_specs,
        "prune_duplicate_paths": lambda paths: list(language.dedupe(paths)),
        "spack_loaded_hashes_var": "SPACK_LOADED_HASHES",
        "touchp": files.touchp,
        "dso_suffix": system.dso_suffix,
        "module": system.module_command,
        "substitute_version": url_versions.substitute_version_in_url,
        "join": url_versions.join_url,
        "path_to_file_url": lambda path: pathlib.Path(os.path.abspath(path)).as_uri(),
        "stat_suffix": "a",
        "optimization_flags": lambda compiler, target: target.optimization_flags(
            compiler.name, compiler.version.dotted_numeric_string
        ),
        "DisjointSetsOfValues": lambda *sets: DisjointSets(sets),
        "PhaseCallbacksMeta": type,
        # tspack holds the store's locks for the whole build.
        "STORE": SimpleNamespace(db=SimpleNamespace(read_transaction=contextlib.ExitStack)),
    }


def _recipe_class(name: str) -> type:
    name = name.rpartition(".")[2]
    path = ask_once("recipeNamed", name)
    if path is None:
        raise errors.SpackError(f"There is no Python recipe named {name}")
    return load_recipe(name, path)


def _version_components(text: str) -> Tuple[str, str]:
    """Splits `12.2.0-suffix`."""
    number, suffix = re.findall(r"([\d.]*)(.*)", str(text))[0]
    return number, suffix


def own_names(module: str) -> Names:
    """Those that mean something else, or nothing, in any other module."""
    root = os.path.dirname(os.path.dirname(system.spack_script))
    if module.endswith("archspec.cpu"):
        return {
            "host": lambda: target.host_platform().default_target(),
            "TARGETS": _Targets(),
            "Microarchitecture": target.Target,
            "version_components": _version_components,
        }
    by_module: Dict[str, Names] = {
        "spack.deptypes": {name.upper(): flag for name, flag in concrete_spec.TYPE_FLAGS.items()},
        "spack.fetch_strategy": FETCHERS,
        "spack.paths": {
            "prefix": root,
            "spack_root": root,
            "bin_path": os.path.join(root, "bin"),
            "share_path": os.path.join(root, "share", "spack"),
            "test_path": os.path.join(root, "test"),
        },
        "spack.repo": {"PATH": SimpleNamespace(get_pkg_class=_recipe_class)},
        "spack.util.git": {"git": functools.partial(executable.which, "git")},
        "spack.util.spack_json": {"load": documents.load_json, "dump": documents.dump_json},
        "spack.util.spack_yaml": {"load": documents.load_yaml, "dump": documents.dump_yaml},
    }
    return by_module.get(module, {})
