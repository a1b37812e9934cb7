from typing import Tuple

from ..channel import ask_once


def languages() -> Tuple[str, ...]:
    """The virtual packages that compilers provide through the wrapper."""
    return tuple(ask_once("languages"))
