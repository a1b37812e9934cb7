"""Answers tspack's requests until it hangs up."""

import importlib
from typing import Any, Callable, Dict, List

from .channel import Message, channel
from .failure import describe_failure
from .importer import repositories
from .old_modules import provide_old_modules
from .tools.environment import replace_variables

_TASK_MODULES = {
    "index": "index",
    "detect": "detection",
    "runtime_rules": "solving",
    "accepts_value": "solving",
    "dependency_patches": "sources",
}


class Server:
    def __init__(self) -> None:
        self._session: Any = None

    def start(self, descriptions: List[Dict[str, Any]], variables: Dict[str, str]) -> None:
        repositories.use(descriptions)
        provide_old_modules()
        replace_variables(variables)

    def open_session(self, *arguments: Any) -> None:
        from .tasks.session import Session

        self._session = Session(*arguments)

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
