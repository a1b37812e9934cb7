"""`spack.store.STORE`, for reading."""

import contextlib
import datetime
import enum
from typing import Any, Callable, Dict, Iterable, List, Optional, Tuple, Union

from ..channel import ask
from ..errors import SpackError
from ..model.concrete_spec import ConcreteSpec
from ..model.spec import Spec, constraint_text
from .specs import nodes

Query = Union[None, str, Spec]


class InstallRecordStatus(enum.Flag):
    INSTALLED = 1
    DEPRECATED = 2
    MISSING = 4
    ANY = 7


def _statuses(installed: object) -> List[str]:
    """`installed=any` is how scripts said ANY before Spack 1."""
    status = InstallRecordStatus
    if not isinstance(installed, status):
        installed = (
            status.ANY if installed is any else status.INSTALLED if installed else status.MISSING
        )
    names = ("installed", "deprecated", "missing")
    return [name for name in names if status[name.upper()] & installed]


class InstallRecord:
    def __init__(self, facts: Dict[str, Any]) -> None:
        self.spec = nodes([facts["hash"]])[0]
        self.path: str = facts["path"]
        self.installed: bool = facts["installed"]
        self.explicit: bool = facts["explicit"]
        self.installation_time: float = facts["installationTime"]
        self.deprecated_for: Optional[str] = facts.get("deprecatedFor")


class Database:
    read_transaction = contextlib.ExitStack

    def query(
        self,
        query_spec: Query = None,
        *,
        predicate_fn: Optional[Callable[[InstallRecord], bool]] = None,
        installed: object = True,
        explicit: object = None,
        start_date: Optional[datetime.datetime] = None,
        end_date: Optional[datetime.datetime] = None,
        hashes: Optional[Iterable[str]] = None,
        install_tree: str = "all",
    ) -> List[ConcreteSpec]:
        """The packages, here and upstream, that satisfy `query_spec`, or all of them.

        predicate_fn: keeps those whose record it accepts
        installed: False for the missing ones, or an InstallRecordStatus
        explicit: True for those that were asked for, False for their dependencies
        start_date, end_date: bounds on the time of installation
        hashes: looks only among these
        install_tree: "all", "local", "upstream", or the root of one store
        """
        wanted: Dict[str, object] = {"statuses": _statuses(installed), "tree": install_tree}
        if isinstance(explicit, bool):
            wanted["explicit"] = explicit
        if hashes is not None:
            wanted["hashes"] = list(hashes)
        text = None if query_spec is None or query_spec is any else constraint_text(query_spec)
        found = ask("query", text, wanted)
        nodes(facts["hash"] for facts in found)  # One question for all of them.
        after = start_date.timestamp() if start_date else float("-inf")
        before = end_date.timestamp() if end_date else float("inf")
        return [
            record.spec
            for record in map(InstallRecord, found)
            if after < record.installation_time < before
            and (predicate_fn is None or predicate_fn(record))
        ]

    def query_local(self, query_spec: Query = None, **options: Any) -> List[ConcreteSpec]:
        return self.query(query_spec, install_tree="local", **options)

    def query_one(self, query_spec: Query, **options: Any) -> Optional[ConcreteSpec]:
        found = self.query(query_spec, **options)
        if len(found) > 1:
            raise SpackError(f"{query_spec} matches {len(found)} packages")
        return found[0] if found else None

    def get_by_hash(
        self, dag_hash: str, default: Any = None, installed: object = InstallRecordStatus.ANY
    ) -> Any:
        return self.query(f"/{dag_hash}", installed=installed) or default

    def query_by_spec_hash(self, hash_key: str) -> Tuple[bool, Optional[InstallRecord]]:
        """Whether it is upstream, and its record."""
        facts = ask("record", hash_key)
        return ("upstream" in facts, InstallRecord(facts)) if facts else (False, None)

    def get_record(self, spec: Query) -> InstallRecord:
        found = self.query_one(spec, installed=InstallRecordStatus.ANY)
        if found is None:
            raise KeyError(f"{spec} is not in the database")
        return InstallRecord(ask("record", found.dag_hash()))


class Store:
    def __init__(self, root: str) -> None:
        self.root = root
        self.db = Database()
