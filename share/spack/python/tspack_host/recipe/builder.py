"""Builders: the phases that install a package, apart from its description."""

import os
from typing import Any, Callable, Dict, List, Optional, Tuple, Type, TypeVar

from ..errors import InstallError
from ..model.concrete_spec import ConcreteSpec
from ..model.prefix import Prefix
from ..tools.environment import EnvironmentModifications
from .callbacks import run_after
from .directives import build_system
from .package_base import PackageBase
from .stage import Stage


class BaseBuilder:
    """For what several builders of one package have in common."""

    def __init__(self, pkg: PackageBase) -> None:
        self.pkg = pkg

    @property
    def spec(self) -> ConcreteSpec:
        return self.pkg.spec

    @property
    def stage(self) -> Stage:
        return self.pkg.stage

    @property
    def prefix(self) -> Prefix:
        return self.pkg.prefix

    # A mixin may follow this class among a builder's bases, as in zlib, so both hooks pass it on.
    def setup_build_environment(self, env: EnvironmentModifications) -> None:
        if hasattr(super(), "setup_build_environment"):
            getattr(super(), "setup_build_environment")(env)

    def setup_dependent_build_environment(
        self, env: EnvironmentModifications, dependent_spec: ConcreteSpec
    ) -> None:
        if hasattr(super(), "setup_dependent_build_environment"):
            getattr(super(), "setup_dependent_build_environment")(env, dependent_spec)


class Builder(BaseBuilder):
    build_system: Optional[str] = None
    phases: Tuple[str, ...] = ()
    #: What a package without a builder of its own can define instead; `legacy_*` are old names.
    package_methods: Tuple[str, ...] = ()
    package_long_methods: Tuple[str, ...] = ()
    package_attributes: Tuple[str, ...] = ()
    legacy_methods: Tuple[str, ...] = ()
    legacy_long_methods: Tuple[str, ...] = ()
    legacy_attributes: Tuple[str, ...] = ()
    build_time_test_callbacks: List[str] = []
    install_time_test_callbacks: List[str] = []

    @property
    def archive_files(self) -> List[str]:
        """Patterns for the files of the stage that are kept with the installation."""
        return []


B = TypeVar("B", bound=Type[Builder])

default_builders: Dict[str, Type[Builder]] = {}


def register_builder(build_system_name: str) -> Callable[[B], B]:
    def register(cls: B) -> B:
        cls.build_system = build_system_name
        default_builders[build_system_name] = cls
        return cls

    return register


def create_builder(pkg: PackageBase) -> Any:
    return pkg.builder


def sanity_check_prefix(builder: Builder) -> None:
    package: Any = builder.pkg
    for kind, names, exists in (
        ("file", package.sanity_check_is_file, os.path.isfile),
        ("folder", package.sanity_check_is_dir, os.path.isdir),
    ):
        for name in [names] if isinstance(names, str) else names:
            if not exists(os.path.join(package.prefix, name)):
                raise InstallError(f"The build did not install the {kind} {name}")


def execute_install_time_tests(builder: Builder) -> None:
    package = builder.pkg
    checks = builder.install_time_test_callbacks if package.run_tests else ()
    if checks:
        package.tester.phase_tests(builder, "install", checks)


def apply_macos_rpath_fixups(builder: Builder) -> None:
    """Leaves libraries as they were linked: they work in place, only less well when moved."""


class BuilderWithDefaults(Builder):
    run_after("install")(sanity_check_prefix)


@register_builder("generic")
class GenericBuilder(BuilderWithDefaults):
    phases = ("install",)
    package_attributes = ("archive_files", "install_time_test_callbacks")

    run_after("install")(execute_install_time_tests)

    def install(self, pkg: PackageBase, spec: ConcreteSpec, prefix: Prefix) -> None:
        raise InstallError(f"The recipe of {spec.name} has no install method")


class Package(PackageBase):
    """A package whose `install` method does all the work."""

    build_system_class = "Package"
    default_buildsystem = "generic"

    build_system("generic")
