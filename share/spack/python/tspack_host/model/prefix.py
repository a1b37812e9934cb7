import os
from typing import Any


class Prefix(str):
    """A path whose attributes are the paths below it: `prefix.share.man`."""

    def __getattr__(self, name: str) -> "Prefix":
        if name.startswith("__"):
            raise AttributeError(name)
        return self.join(name)

    def join(self, name: Any) -> "Prefix":
        """For names that are not identifiers."""
        return Prefix(os.path.join(self, name))
