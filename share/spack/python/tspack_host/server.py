"""Answers tspack's requests until it hangs up."""

import importlib
import os
import sys
from typing import Any, Callable, Dict, List

from .channel import Message, channel
from .failure import describe_failure
from .importer import repositories
from .internals.modules import provide_internal_modules
from .tools.environment import replace_variables

_SESSION_CLOSED = 75
_TASK_MODULES = {
    "index": "index",
    "canonical_source": "index",
    "detect": "detection",
    "runtime_rules": "solving",
    "accepts_value": "solving",
    "validate_values": "solving",
    "dependency_patches": "sources",
}


class Server:
    def __init__(self) -> None:
        self._session: Any = None

    def start(self, descriptions: List[Dict[str, Any]], variables: Dict[str, str]) -> None:
        repositories.use(descriptions)
        provide_internal_modules()
        replace_variables(variables)

    def open_session(self, nodes: List[Any], variables: Dict[str, str], build: Any) -> None:
        """A session runs in a fork, so that the next one starts at once and from a clean state."""
        from .tasks.session import Session, load_ahead

        if build is not None:
            load_ahead(nodes)
        child = os.fork()
        if child == 0:
            self._session = Session(nodes, variables, build)
            return
        status = os.waitpid(child, 0)[1]
        code = os.WEXITSTATUS(status) if os.WIFEXITED(status) else 128 + os.WTERMSIG(status)
        if code != _SESSION_CLOSED:
            os._exit(code)
        # The child has answered this request. Returning answers its `close_session`.

    def close_session(self) -> None:
        sys.stdout.flush()
        os._exit(_SESSION_CLOSED)

    def _handler(self, name: str) -> Callable[..., object]:
        owner = self if hasattr(self, name) else self._session
        if name in _TASK_MODULES:
            owner = importlib.import_module(f"{__package__}.tasks.{_TASK_MODULES[name]}")
        handler: Callable[..., object] = getattr(owner, name)
        return handler

    def respond(self, request: Message) -> Message:
        try:
            return {"result": self._handler(request["call"])(*request["arguments"])}
        except (Exception, SystemExit) as error:
            return {"error": describe_failure(error)}


def serve() -> None:
    channel().respond = Server().respond
    channel().listen()
