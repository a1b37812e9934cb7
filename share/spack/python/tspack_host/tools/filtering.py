"""Editing files in place, line by line."""

import os
import re
import shutil
import stat
from typing import Any, Callable, List, Match, Optional, Union

from . import tty

Marker = Optional[str]
Replacement = Union[str, Callable[[Match[str]], str]]


def _replacer(template: str) -> Callable[[Match[str]], str]:
    """As in sed, \\1 to \\9 stand for groups, and other escapes are not interpreted."""
    pieces = re.split(r"\\([1-9])", template.replace("\\\\", "\\"))
    return lambda match: "".join(
        match.group(int(piece)) or "" if index % 2 else piece for index, piece in enumerate(pieces)
    )


def _section(lines: List[str], start_at: Marker, stop_at: Marker) -> range:
    """The numbers of the lines strictly between the two markers."""
    if start_at is None and stop_at is None:
        return range(len(lines))
    bare: List[Optional[str]] = [line.strip() for line in lines]
    if start_at is not None and start_at not in bare:
        return range(0)
    start = 0 if start_at is None else bare.index(start_at) + 1
    return range(start, bare.index(stop_at, start) if stop_at in bare[start:] else len(lines))


def filter_file(
    regex: str,
    repl: Replacement,
    *filenames: str,
    string: bool = False,
    ignore_absent: bool = False,
    backup: bool = False,
    start_at: Marker = None,
    stop_at: Marker = None,
    encoding: Optional[str] = "utf-8",
) -> None:
    """Like `sed -i`. With `string`, `regex` is plain text. The markers are whole lines."""
    pattern = re.compile(re.escape(regex) if string else regex)
    replace = repl if callable(repl) else _replacer(str(repl))
    text_mode: Any = {"encoding": encoding, "errors": "surrogateescape", "newline": ""}
    for path in filenames:
        if ignore_absent and not os.path.exists(path):
            continue
        tty.debug(f"Replacing {regex!r} in {path}")
        with open(path, **text_mode) as file:
            lines = file.readlines()
        search = pattern.search
        for number in _section(lines, start_at, stop_at):
            if search(lines[number]):
                lines[number] = pattern.sub(replace, lines[number])
        if backup:
            shutil.copy(path, f"{path}~")
        mode = stat.S_IMODE(os.stat(path).st_mode)
        read_only = not mode & stat.S_IWUSR
        if read_only:
            os.chmod(path, mode | stat.S_IWUSR)
        with open(path, "w", **text_mode) as file:
            file.write("".join(lines))
        if read_only:
            os.chmod(path, mode)


class FileFilter:
    """Applies `filter_file` to the same files again and again."""

    def __init__(self, *filenames: str) -> None:
        self.filenames = filenames

    def filter(self, regex: str, repl: Replacement, string: bool = False, **options: Any) -> None:
        filter_file(regex, repl, *self.filenames, string=string, **options)


def change_sed_delimiter(old_delim: str, new_delim: str, *filenames: str) -> None:
    """Rewrites the `s` commands that fill a line or a quoted word."""
    old = re.escape(old_delim)
    for start, end in (("^", "$"), ("(?<=')", "(?=')"), ('(?<=")', '(?=")')):
        part = f"([^{old}]*)"
        filter_file(
            f"{start}s{old}{part}{old}{part}{old}([gIp]?){end}",
            lambda match: new_delim.join(("s", *match.groups())),
            *filenames,
        )
