"""Describes an exception in terms of the recipe's own lines."""

import linecache
import os
from typing import Any, Dict, List, Tuple

from .errors import SpackError
from .importer import repositories

Frame = Tuple[str, int, str]


def repository_frames(error: BaseException) -> List[Frame]:
    """File, line and function of each step that lies in a repository, outermost first."""
    frames = []
    step = error.__traceback__
    while step is not None:
        code = step.tb_frame.f_code
        frames.append((code.co_filename, step.tb_lineno, code.co_name))
        step = step.tb_next
    if isinstance(error, SyntaxError) and error.filename:
        frames.append((error.filename, error.lineno or 1, "<module>"))
    return [frame for frame in frames if repositories.contain(frame[0])]


def summarize(error: BaseException) -> str:
    if isinstance(error, SpackError):
        return str(error)
    detail = error.msg if isinstance(error, SyntaxError) else str(error)
    return f"{type(error).__name__}: {detail}" if detail else type(error).__name__


def _excerpt(file: str, line: int) -> str:
    lines = linecache.getlines(file)
    numbers = range(max(1, line - 3), min(len(lines), line + 2) + 1)
    return "\n".join(
        f"{'>>' if number == line else '  '} {number:4} {lines[number - 1]}".rstrip()
        for number in numbers
    )


def describe_failure(error: BaseException) -> Dict[str, Any]:
    description: Dict[str, Any] = {"message": summarize(error)}
    frames = repository_frames(error)
    # A build system is to blame only when no recipe's code was running.
    in_recipes = [frame for frame in frames if os.path.basename(frame[0]) == "package.py"]
    if frames:
        file, line, _ = (in_recipes or frames)[-1]
        description["source"] = {"file": file, "line": line}
        description["excerpt"] = _excerpt(file, line)
        description["calls"] = [f"{file}:{line}, in {name}" for file, line, name in frames]
    return description
