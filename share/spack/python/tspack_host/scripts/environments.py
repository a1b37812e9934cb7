"""`spack.environment`, for reading. Changes go through `SpackCommand`."""

import os
from typing import List, Optional, Tuple, Union

from ..channel import ask
from ..errors import SpackError
from ..model.concrete_spec import ConcreteSpec
from ..model.spec import Spec
from ..tools.language import dedupe
from .specs import nodes


class Environment:
    def __init__(self, manifest_dir: object) -> None:
        place = ask("environmentNamed", os.path.abspath(str(manifest_dir)), True)
        self.name: str = place["name"]
        self.path: str = place["directory"]
        self.manifest_path = os.path.join(self.path, "spack.yaml")
        self.lock_path = os.path.join(self.path, "spack.lock")

    @property
    def user_specs(self) -> List[Spec]:
        return [Spec(text) for text in ask("environmentSpecs", self.name, self.path)]

    def concretized_specs(self) -> List[Tuple[Spec, ConcreteSpec]]:
        """Each root as it was asked for, and as it is locked."""
        roots = ask("environmentRoots", self.name, self.path)
        return list(zip((Spec(text) for text, _ in roots), nodes(each for _, each in roots)))

    def concrete_roots(self) -> List[ConcreteSpec]:
        return [root for _, root in self.concretized_specs()]

    def all_specs(self) -> List[ConcreteSpec]:
        return list(dedupe(node for root in self.concrete_roots() for node in root.traverse()))

    all_specs_generator = all_specs

    def all_hashes(self) -> List[str]:
        return [node.dag_hash() for node in self.all_specs()]

    def all_matching_specs(self, *specs: Union[str, Spec]) -> List[ConcreteSpec]:
        return [node for node in self.all_specs() if any(map(node.satisfies, specs))]


def active_environment() -> Optional[Environment]:
    place = ask("activeEnvironment")
    return Environment(place["directory"]) if place else None


def require_active_env(cmd_name: object) -> Environment:
    environment = active_environment()
    if environment is None:
        raise SpackError(f"`tspack {cmd_name}` requires an active environment.")
    return environment


def read(name: str) -> Environment:
    return Environment(ask("environmentNamed", name, False)["directory"])


def all_environment_names() -> List[str]:
    return list(ask("environmentNames"))


def disambiguate_spec(spec: Spec, env: Optional[Environment], first: bool = False) -> ConcreteSpec:
    return nodes([ask("selectInstalled", spec.as_constraint(), env and env.path, first)])[0]
