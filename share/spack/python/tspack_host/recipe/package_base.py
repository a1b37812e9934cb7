"""The class that every recipe derives from."""

import os
import sys
from typing import Any, Dict, List, Optional, Tuple, Type

from ..channel import ask
from ..errors import InstallError, NoHeadersError, NoLibrariesError, SpackError
from ..importer import import_recipe_class, package_name_of, repositories
from ..model.concrete_spec import ConcreteSpec
from ..model.prefix import Prefix
from ..model.version import Version
from ..tools.compilers import Compilers
from ..tools.environment import EnvironmentModifications, filter_system_paths
from ..tools.executable import Executable, is_exe
from ..tools.file_lists import HeaderList, LibraryList
from ..tools.finding import find_all_headers, find_libraries
from ..tools.language import classproperty
from ..tools.testing import Tester, TestSuite, cache_extra_test_sources, install_test_root
from .declared_facts import DeclaredFacts
from .detectable import Detectable
from .make_targets import MakeTargets
from .stage import Stage
from .urls import Downloadable
from .viewable import Viewable

Flags = List[str]
#: For the compiler wrapper, for the environment and for the build system.
RoutedFlags = Tuple[Optional[Flags], Optional[Flags], Optional[Flags]]


def inject_flags(*arguments: Any) -> RoutedFlags:
    """The three handlers take (name, flags), after `self` when they are used as methods."""
    return arguments[-1], None, None


def env_flags(*arguments: Any) -> RoutedFlags:
    return None, arguments[-1], None


def build_system_flags(*arguments: Any) -> RoutedFlags:
    return None, None, arguments[-1]


def _file_of(cls: type) -> str:
    return str(sys.modules[cls.__module__].__file__)


def _name_of(cls: type) -> str:
    repository = repositories.holder_of(_file_of(cls))
    return cls.__name__ if repository is None else package_name_of(_file_of(cls), repository)


def _namespace_of(cls: type) -> Optional[str]:
    repository = repositories.holder_of(_file_of(cls))
    return None if repository is None else repository.namespace


class PackageBase(DeclaredFacts, Detectable, Downloadable, MakeTargets, Viewable):
    build_system_class = "PackageBase"
    has_code = True
    parallel = True
    extendable = False
    transitive_rpaths = True
    run_tests = False
    test_requires_compiler = False
    test_suite: Optional[TestSuite] = None
    homepage: Any = None
    maintainers: List[str] = []
    sanity_check_is_file: List[str] = []
    sanity_check_is_dir: List[str] = []
    non_bindable_shared_objects: List[str] = []
    unresolved_libraries: List[str] = []
    license_required = False
    license_comment = "#"
    license_files: List[str] = []
    license_vars: List[str] = []
    license_url = ""

    name = classproperty(_name_of)
    namespace = classproperty(_namespace_of)
    fullname = classproperty(lambda cls: f"{cls.namespace}.{cls.name}")
    module = classproperty(lambda cls: sys.modules[cls.__module__])
    package_dir = classproperty(lambda cls: os.path.dirname(_file_of(cls)))

    inject_flags = inject_flags
    env_flags = env_flags
    build_system_flags = build_system_flags
    flag_handler = inject_flags
    cache_extra_test_sources = cache_extra_test_sources
    install_test_root = property(install_test_root)

    #: Set when the package is made; see binding.py.
    builder: Any
    stage: Stage

    def __init__(self, spec: ConcreteSpec) -> None:
        self.spec = spec
        self.tester = Tester(self)

    def __getitem__(self, key: str) -> Any:
        return self.spec[key].package

    @property
    def version(self) -> Version:
        return self.spec.version

    @property
    def prefix(self) -> Prefix:
        return self.spec.prefix

    @property
    def home(self) -> Prefix:
        return self.prefix

    @property
    def compiler(self) -> Compilers:
        return Compilers(self.spec)

    @property
    def command(self) -> Executable:
        path = self.home.bin.join(self.spec.name)
        if not is_exe(path):
            raise InstallError(f"{self.spec.name} has no command: {path} is not an executable")
        return Executable(path)

    def _default_libs(self) -> LibraryList:
        name = self.spec.name.replace("-", "?")
        stem = name if name.startswith("lib") else f"lib{name}"
        for shared, excluded_by in ((True, "~shared"), (False, "+shared")):
            if not self.spec.satisfies(excluded_by):
                found = find_libraries(stem, self.home, shared=shared, recursive=True)
                if found:
                    return found
        raise NoLibrariesError(f"{self.spec.name} has no library named {stem} in {self.home}")

    def _default_headers(self) -> HeaderList:
        found = find_all_headers(self.home.include)
        if not found:
            raise NoHeadersError(f"{self.spec.name} has no headers in {self.home.include}")
        return found

    @property
    def keep_werror(self) -> Optional[str]:
        """nvhpc has no -Wno-error before 23.4, and no -Wno-error=NAME at all."""
        if self.spec.satisfies("%nvhpc"):
            return "all" if self.spec.satisfies("%nvhpc@:23.3") else "specific"
        return None

    @property
    def cmake_prefix_paths(self) -> List[str]:
        return [self.prefix]

    @property
    def rpath(self) -> List[str]:
        dependencies = self.spec.dependencies(deptype="link")
        folders = [d.prefix.join(lib) for lib in ("lib", "lib64") for d in dependencies]
        return [self.prefix.lib, self.prefix.lib64, *filter(os.path.isdir, folders)]

    @property
    def rpath_args(self) -> str:
        return " ".join(f"-Wl,-rpath,{folder}" for folder in self.rpath)

    metadata_dir = property(lambda self: self.prefix.join(".spack"))
    install_log_path = property(lambda self: self.metadata_dir.join("spack-build-out.txt.gz"))
    install_env_path = property(lambda self: self.metadata_dir.join("spack-build-env.txt"))
    log_path = property(lambda self: os.path.join(self.stage.path, "spack-build-out.txt"))
    env_path = property(lambda self: os.path.join(self.stage.path, "spack-build-env.txt"))
    global_license_file = property(lambda self: os.environ.get("TSPACK_LICENSE_FILE"))

    def do_fetch(self, mirror_only: bool = False) -> None:
        """tspack fetches. A recipe overrides this to refuse a spec."""

    def do_stage(self, mirror_only: bool = False) -> None:
        """Runs between unpacking and patching. A recipe also calls it on a dependency."""
        self.do_fetch(mirror_only)
        if not self.stage.expanded:
            self._use_stage(*ask("stageDependency", self.spec.dag_hash()))

    def _use_stage(self, path: str, source_path: str) -> None:
        self.stage = Stage(path, source_path)
        for resource in self._get_needed_resources():
            self.stage.add_resource(resource)

    def flags_to_build_system_args(self, flags: Dict[str, Flags]) -> None:
        if any(flags.values()):
            raise InstallError(f"The build system of {self.spec.name} cannot be handed flags")

    def setup_run_environment(self, env: EnvironmentModifications) -> None:
        pass

    def setup_dependent_run_environment(
        self, env: EnvironmentModifications, dependent_spec: ConcreteSpec
    ) -> None:
        pass

    def setup_dependent_package(self, module: object, dependent_spec: ConcreteSpec) -> None:
        pass


def load_recipe(name: str, path: str) -> Type[PackageBase]:
    cls = import_recipe_class(name, path)
    if not issubclass(cls, PackageBase):
        raise SpackError(f"{cls.__name__} must derive from a package class, such as Package")
    return cls


def get_cmake_prefix_path(pkg: PackageBase) -> List[str]:
    """Where CMake should look: built packages before externals, dependents before the rest."""
    ordered = pkg.spec.build_search_order()
    return filter_system_paths(path for node in ordered for path in node.package.cmake_prefix_paths)
