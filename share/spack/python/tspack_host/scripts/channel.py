"""A script keeps its standard streams, and talks to tspack on descriptor 3."""

import fcntl
import os
import tempfile
from typing import Any

from ..channel import Channel, Message

_DESCRIPTOR = 3


class ScriptChannel(Channel):
    def __init__(self) -> None:
        super().__init__(os.dup(_DESCRIPTOR), os.dup(_DESCRIPTOR))
        os.close(_DESCRIPTOR)
        self._lock_file = tempfile.TemporaryFile()
        self._unanswered = 0

    def call(self, name: str, *arguments: object) -> Any:
        # The workers that multiprocessing forks share the descriptor.
        with self._turn:
            fcntl.lockf(self._lock_file, fcntl.LOCK_EX)
            try:
                return super().call(name, *arguments)
            finally:
                fcntl.lockf(self._lock_file, fcntl.LOCK_UN)

    def listen(self) -> Message:
        """Skips the answers to questions that Ctrl-C cut short."""
        self._unanswered += 1
        while self._unanswered > 0:
            reply = super().listen()
            self._unanswered -= 1
        return reply
