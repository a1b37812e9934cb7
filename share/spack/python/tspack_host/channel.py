"""The conversation with tspack: one JSON object a line, on standard input and output.

Either side sends `{"call", "arguments"}` and gets back `{"result"}` or `{"error"}`. Calls nest:
while one side waits for its answer, the other may call it in turn.
"""

import functools
import json
import os
import sys
import threading
from typing import Any, Callable, Dict, Optional

from .errors import SpackError

Message = Dict[str, Any]

_ENCODER = json.JSONEncoder(separators=(",", ":"), default=str, check_circular=False)


class Channel:
    def __init__(self, input: int, output: int) -> None:
        self._input = open(input, "rb")
        self._output = open(output, "wb")
        self._turn = threading.RLock()
        self.respond: Callable[[Message], Message] = lambda request: {}

    def send(self, message: Message) -> None:
        self._output.write(_ENCODER.encode(message).encode())
        self._output.write(b"\n")
        self._output.flush()

    def listen(self) -> Message:
        """Answers calls until something else arrives. Ends the host once tspack has hung up."""
        for line in self._input:
            message: Message = json.loads(line)
            if "call" not in message:
                return message
            self.send(self.respond(message))
        os._exit(0)

    def call(self, name: str, *arguments: object) -> Any:
        with self._turn:
            self.send({"call": name, "arguments": arguments})
            reply = self.listen()
        if "error" in reply:
            raise SpackError(reply["error"]["message"])
        return reply.get("result")


def _take_standard_streams() -> Channel:
    taken = Channel(os.dup(0), os.dup(1))
    # From here on, recipes and their commands read nothing, and print to standard error.
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr = open(
        2, "w", buffering=1, encoding="utf-8", errors="backslashreplace", closefd=False
    )
    return taken


_channel: Optional[Channel] = None


def use_channel(chosen: Channel) -> Channel:
    global _channel
    _channel = chosen
    return chosen


def channel() -> Channel:
    return _channel or use_channel(_take_standard_streams())


def ask(name: str, *arguments: object) -> Any:
    """Calls one of the functions in src/repo/python/*-answers.ts."""
    return channel().call(name, *arguments)


@functools.lru_cache(maxsize=None)
def ask_once(name: str, *arguments: object) -> Any:
    """For questions whose answer never changes. The caller must not alter the answer."""
    return ask(name, *arguments)
