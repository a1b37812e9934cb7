"""Runs the steps of a build."""

import glob
import os
import shlex
import shutil
from typing import List, Optional

from ..errors import InstallError, NoSuchMethodError
from ..recipe.binding import phase_callbacks
from ..recipe.conditions import holds
from ..recipe.package_base import PackageBase
from ..tools.files import mkdirp, path_contains_subdirectory


def check_variants(package: PackageBase) -> None:
    """A lockfile may be older than the validators that judge a variant's values together."""
    for name, variant in package.spec.variants.items():
        try:
            validator = package.get_variant(name).group_validator
        except ValueError:
            continue
        if validator is not None:
            validator(package.spec.name, name, variant.values)


def edit_sources(package: PackageBase) -> None:
    try:
        if callable(getattr(package, "patch", None)):
            getattr(package, "patch")()
    except NoSuchMethodError:
        pass  # All of its definitions are for other specs.


def run_phase(package: PackageBase, phase: str) -> None:
    def call_back(moment: str) -> None:
        for callback, owner in phase_callbacks(package):
            if callback[:2] == (moment, phase) and holds(callback.when, package.spec):
                callback.function(owner)

    step = getattr(package.builder, phase, None)
    if not callable(step):
        raise InstallError(f"The recipe of {package.spec.name} has no method for the phase {phase}")
    call_back("before")
    step(package, package.spec, package.prefix)
    call_back("after")
    if phase == package.builder.phases[-1]:
        _archive_files(package)
        _record_arguments(package)


def _archive_files(package: PackageBase) -> None:
    """Keeps logs such as config.log with the installation."""
    stage = package.stage
    for pattern in package.builder.archive_files:
        for path in filter(os.path.isfile, glob.glob(os.path.join(stage.path, pattern))):
            if path_contains_subdirectory(path, stage.path):
                kept = package.metadata_dir.join("archived-files").join(
                    os.path.relpath(path, stage.path)
                )
                mkdirp(os.path.dirname(kept))
                shutil.copyfile(path, kept)


def build_arguments(package: PackageBase) -> Optional[List[str]]:
    """What the recipe passes to configure, cmake or meson."""
    for name in ("configure_args", "cmake_args", "meson_args"):
        if name in package.builder.package_methods:
            return [str(argument) for argument in getattr(package.builder, name)()]
    return None


def _record_arguments(package: PackageBase) -> None:
    try:
        arguments = build_arguments(package)
    except Exception:
        return  # Some of these methods work only before the build.
    if arguments is not None:
        mkdirp(package.metadata_dir)
        with open(package.metadata_dir.join("spack-configure-args.txt"), "wb") as file:
            file.write(os.fsencode(" ".join(map(shlex.quote, arguments))))
