"""The nodes of a solved graph."""

import os
from typing import Any, Callable, Dict, Iterable, Iterator, List, NamedTuple, Optional
from typing import TextIO, Tuple, Union

from ..channel import ask, ask_once
from ..errors import UnsupportedError
from ..tools.documents import dump_json, dump_yaml
from .languages import languages
from .prefix import Prefix
from .spec import Spec, constraint_text

Types = Union[None, int, str, Iterable[str]]

_ALL_TYPES = ("build", "link", "run", "test")
#: The bits of `spack.deptypes`.
TYPE_FLAGS = {"link": 1, "run": 2, "build": 4, "test": 8, "all": 15}
_ORDERS = {"pre": "pre", "post": "post", "breadth": "breadth", "topo": "topological"}


class Edge(NamedTuple):
    parent: "ConcreteSpec"
    spec: "ConcreteSpec"
    types: Tuple[str, ...]
    virtuals: Tuple[str, ...]


class Query(NamedTuple):
    """How a node was asked for: `spec["mpi:cxx"]` has the name mpi and one parameter."""

    name: str
    extra_parameters: List[str]
    isvirtual: bool


class Graph:
    """All the nodes of a session, by hash."""

    #: A process has one session at a time.
    current: "Graph"

    def __init__(
        self, nodes: Iterable[Dict[str, Any]], make_package: Callable[["ConcreteSpec"], Any]
    ) -> None:
        self.make_package = make_package
        self.on_package_use: Callable[["ConcreteSpec"], None] = lambda node: None
        self.nodes: Dict[str, ConcreteSpec] = {}
        self.add(nodes)
        Graph.current = self

    def add(self, nodes: Iterable[Dict[str, Any]]) -> List["ConcreteSpec"]:
        return [self.nodes.setdefault(facts["hash"], ConcreteSpec(facts, self)) for facts in nodes]


def _types(deptype: Types) -> Tuple[str, ...]:
    if deptype is None or deptype in ("all", all):
        return _ALL_TYPES
    if isinstance(deptype, int):
        return tuple(name for name in _ALL_TYPES if deptype & TYPE_FLAGS[name])
    return (deptype,) if isinstance(deptype, str) else tuple(deptype)


class ConcreteSpec(Spec):
    # What `spec[name]` returns shares its __dict__ with the node, and differs in these alone.
    __slots__ = ("_query", "_asker")
    concrete = True

    def __init__(self, facts: Dict[str, Any], graph: Graph) -> None:
        self._take(facts)
        self._hash: str = facts["hash"]
        self._edges: List[Dict[str, Any]] = facts["edges"]
        self._graph = graph
        self._package: Any = None
        self._query = self.last_query = Query(self.name, [], False)
        self._asker = self
        self.recipe_path: Optional[str] = facts.get("recipe")
        self.patch_checksums: List[str] = facts["patches"]
        self.configured_attributes: Dict[str, object] = facts.get("attributes", {})
        self.prefix = Prefix(facts.get("prefix", ""))
        external = facts.get("external")
        self.external_path = external and external.get("path", self.prefix)
        self.external_modules = external and external.get("modules")
        self.extra_attributes = external["extraAttributes"] if external else {}

    @property
    def package(self) -> Any:
        self._graph.on_package_use(self)
        if self._package is None:
            self._package = self._graph.make_package(self._graph.nodes[self._hash])
        return self._package

    @property
    def build_spec(self) -> "ConcreteSpec":
        return self

    @property
    def token(self) -> Tuple["ConcreteSpec"]:
        """Recipes use `token[0]` to get from `spec[name]` to the node itself."""
        return (self._graph.nodes[self._hash],)

    @property
    def is_develop(self) -> bool:
        return "dev_path" in self.variants

    @property
    def compiler(self) -> "ConcreteSpec":
        for language in languages():
            for dependency in self.dependencies(virtuals=language):
                return dependency
        raise AttributeError(f"{self.name} is not built with a compiler")

    @property
    def short_spec(self) -> str:
        return self.format("{name}{@version}{variants}{ arch=architecture}{/hash:7}")

    @property
    def long_spec(self) -> str:
        return self.format()

    @property
    def installed(self) -> bool:
        return self.external or os.path.isfile(self.prefix.join(".spack/spec.json"))

    @property
    def root(self) -> "ConcreteSpec":
        return next((each.root for each in self.dependents()), self)

    def dag_hash(self, length: Optional[int] = None) -> str:
        return self._hash[:length]

    def as_constraint(self) -> str:
        return f"{self.name}/{self._hash}"

    def satisfies(self, other: object, deps: bool = True) -> bool:
        return bool(ask_once("nodeSatisfies", self._hash, constraint_text(other)))

    intersects = satisfies

    def __contains__(self, other: object) -> bool:
        return bool(ask_once("nodeContains", self._hash, constraint_text(other)))

    def format(self, format_string: Optional[str] = None, color: object = False) -> str:
        return str(ask_once("formatNode", self._hash, format_string))

    def to_dict(self) -> Any:
        return ask("nodeJson", self._hash)

    def to_json(self, stream: Optional[TextIO] = None) -> Optional[str]:
        return dump_json(self.to_dict(), stream)

    def to_yaml(self, stream: Optional[TextIO] = None) -> Optional[str]:
        return dump_yaml(self.to_dict(), stream)

    def __str__(self) -> str:
        return self.format("{name}{@version}{/hash}")

    def edges_to_dependencies(
        self, name: Optional[str] = None, depflag: Types = None, *, virtuals: Types = None
    ) -> List[Edge]:
        edges = (
            Edge(self, self._graph.nodes[e["hash"]], tuple(e["types"]), tuple(e["virtuals"]))
            for e in self._edges
        )
        return [
            edge
            for edge in edges
            if name in (None, edge.spec.name)
            and set(edge.types) & set(_types(depflag))
            and (virtuals is None or set(edge.virtuals) & set(_types(virtuals)))
        ]

    def dependencies(
        self, name: Optional[str] = None, deptype: Types = None, *, virtuals: Types = None
    ) -> List["ConcreteSpec"]:
        return [edge.spec for edge in self.edges_to_dependencies(name, deptype, virtuals=virtuals)]

    def dependents(self, name: Optional[str] = None, deptype: Types = None) -> List["ConcreteSpec"]:
        nodes = [node for node in self._graph.nodes.values() if name in (None, node.name)]
        return [node for node in nodes if self in node.dependencies(self.name, deptype)]

    def edges_from_dependents(
        self, name: Optional[str] = None, depflag: Types = None
    ) -> List[Edge]:
        dependents = self.dependents(name, depflag)
        return [edge for each in dependents for edge in each.edges_to_dependencies(self.name)]

    def has_virtual_dependency(self, virtual: str) -> bool:
        return bool(self.dependencies(virtuals=virtual))

    def traverse(
        self,
        *,
        root: bool = True,
        order: str = "pre",
        deptype: Types = None,
        cover: str = "nodes",
        direction: str = "children",
    ) -> Iterator["ConcreteSpec"]:
        if direction != "children":
            raise UnsupportedError("tspack traverses only towards dependencies: use dependents()")
        hashes = ask_once("traverse", self._hash, _types(deptype), _ORDERS[order], root)
        return (self._graph.nodes[each] for each in hashes)

    def build_search_order(self) -> List["ConcreteSpec"]:
        return [self._graph.nodes[each] for each in ask_once("buildSearchOrder", self._hash)]

    def __getitem__(self, key: str) -> "ConcreteSpec":
        name, _, parameters = key.partition(":")
        found = ask_once("findNode", self._hash, name)
        if found is None:
            raise KeyError(f"{name} is not a dependency of {self.name}")
        node = self._graph.nodes[found]
        words = [word.strip() for word in parameters.split(",") if word.strip()]
        return node.queried(Query(name, words, name != node.name), self)

    def queried(self, query: Query, asker: "ConcreteSpec") -> "ConcreteSpec":
        view = object.__new__(ConcreteSpec)
        view.__dict__ = self.__dict__
        view._query, view._asker = query, asker
        self.last_query = query
        return view

    def _ask_package(self, attribute: str) -> Any:
        """A provider may answer for each virtual apart, as with `blas_libs`."""
        query = self.last_query = self._query
        specific = f"{query.name}_{attribute}"
        for name in [specific, attribute] if query.isvirtual else [attribute]:
            value = getattr(self.package, name, NotImplemented)
            if value is None:
                raise AttributeError(f"the recipe of {self.name} could not find its {name}")
            if value is not NotImplemented:
                return value
        return getattr(self.package, f"_default_{attribute}")()

    home = property(lambda self: self._ask_package("home"))
    libs = property(lambda self: self._ask_package("libs"))
    headers = property(lambda self: self._ask_package("headers"))

    @property
    def command(self) -> Any:
        # An extension must be installed with the interpreter of its virtual environment.
        if self.name == "python":
            for environment in self._asker.dependencies("python-venv"):
                return environment.command
        return self._ask_package("command")
