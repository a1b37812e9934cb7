"""`spack.repo.PATH`: the repositories in use."""

import os
from typing import Iterator, List, Set, Union

from ..channel import ask_once
from ..errors import SpackError, UnsupportedError
from ..importer import repositories
from ..model.spec import Spec
from ..recipe.package_base import load_recipe


class UnknownPackageError(SpackError):
    """No repository has a recipe of this name."""


class RepoPath:
    repos = property(lambda self: repositories.all)

    def all_package_names(self, include_virtuals: bool = False) -> List[str]:
        virtuals = filter(self.exists, ask_once("virtualNames")) if include_virtuals else ()
        return sorted([*ask_once("packageNames"), *virtuals])

    def exists(self, pkg_name: str) -> bool:
        return ask_once("recipePath", pkg_name, None) is not None

    __contains__ = exists

    def is_virtual(self, pkg_name: str) -> bool:
        return pkg_name in ask_once("virtualNames")

    def providers_for(self, virtual: Union[str, Spec]) -> List[Spec]:
        spec = Spec(virtual)
        if str(spec) != spec.name:
            raise UnsupportedError(f"tspack's providers_for takes a bare name, not {spec}")
        return [Spec(name) for name in ask_once("providersOf", spec.name)]

    def packages_with_tags(self, *tags: str) -> Set[str]:
        return set(self.all_package_names()).intersection(
            *(ask_once("packagesTagged", tag) for tag in tags)
        )

    def filename_for_package_name(self, pkg_name: str) -> str:
        namespace, _, name = pkg_name.rpartition(".")
        path = ask_once("recipePath", name, namespace or None)
        if path is None:
            raise UnknownPackageError(f'Unknown package "{pkg_name}".')
        return str(path)

    def dirname_for_package_name(self, pkg_name: str) -> str:
        return os.path.dirname(self.filename_for_package_name(pkg_name))

    def get_pkg_class(self, pkg_name: str) -> type:
        path = self.filename_for_package_name(pkg_name)
        if not path.endswith(".py"):
            raise UnsupportedError(f"{path} is not a Python recipe, so it has no class")
        return load_recipe(pkg_name.rpartition(".")[2], path)

    def all_package_classes(self) -> Iterator[type]:
        for name in self.all_package_names():
            if self.filename_for_package_name(name).endswith(".py"):
                yield self.get_pkg_class(name)
