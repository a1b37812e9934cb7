"""Running programs."""

import contextlib
import copy
import os
import shlex
import subprocess
import sys
from typing import Any, Dict, Iterable, List, Mapping, Optional, Union

from ..errors import CommandNotFoundError, ProcessError, ProcessTimeoutError
from . import tty
from .environment import EnvironmentModifications

Variables = Union[None, Mapping[str, str], EnvironmentModifications]
SearchPath = Union[None, str, Iterable[str]]


def _is_captured(destination: object) -> bool:
    return destination is str or destination is str.split


def _stream(given: Any, mode: str, files: contextlib.ExitStack) -> Any:
    if _is_captured(given):
        return subprocess.PIPE
    if isinstance(given, (str, os.PathLike)):
        return files.enter_context(open(given, mode))
    return given


class Executable:
    """A program that is called like a function. No shell is involved."""

    def __init__(self, name: object) -> None:
        self.exe: List[str] = [str(name)]
        self.default_env: Dict[str, str] = {}
        self.default_envmod = EnvironmentModifications()
        self.returncode: Optional[int] = None
        self.ignore_quotes = False

    @property
    def path(self) -> str:
        return self.exe[0]

    @property
    def name(self) -> str:
        return os.path.basename(self.path)

    @property
    def command(self) -> str:
        return " ".join(self.exe)

    def add_default_arg(self, *args: str) -> None:
        self.exe.extend(args)

    def add_default_env(self, key: str, value: str) -> None:
        self.default_env[key] = value

    def add_default_envmod(self, envmod: EnvironmentModifications) -> None:
        self.default_envmod.extend(envmod)

    def copy(self) -> "Executable":
        return copy.deepcopy(self)

    def with_default_args(self, *args: str) -> "Executable":
        duplicate = self.copy()
        duplicate.add_default_arg(*args)
        return duplicate

    def _variables(self, env: Variables, extra_env: Variables) -> Dict[str, str]:
        variables = dict(os.environ) if env is None else {}
        layers: List[Variables] = [self.default_envmod, self.default_env, env, extra_env]
        for layer in layers:
            if isinstance(layer, EnvironmentModifications):
                layer.apply_modifications(variables)
            elif layer is not None:
                variables.update((name, str(value)) for name, value in layer.items())
        return variables

    def __call__(
        self,
        *args: object,
        output: Any = None,
        error: Any = None,
        input: Any = None,
        env: Variables = None,
        extra_env: Variables = None,
        fail_on_error: bool = True,
        ignore_errors: Union[int, Iterable[int]] = (),
        timeout: Optional[float] = None,
        **ignored: object,
    ) -> Optional[str]:
        """`output` and `error` take a file, its name, `str` to return the text, or `str.split`
        to both return and show it."""
        words = [os.fsdecode(w) if isinstance(w, bytes) else str(w) for w in (*self.exe, *args)]
        shown = " ".join(map(shlex.quote, words))
        tty.debug(shown)
        sys.stdout.flush()
        with contextlib.ExitStack() as files:
            try:
                process = subprocess.run(
                    words,
                    stdin=_stream(input, "rb", files),
                    stdout=_stream(output, "wb", files),
                    stderr=_stream(error, "wb", files),
                    env=self._variables(env, extra_env),
                    timeout=timeout,
                    close_fds=False,  # The jobserver's descriptors must reach make.
                )
            except subprocess.TimeoutExpired:
                raise ProcessTimeoutError(f"Command took over {timeout} s: {shown}") from None
            except OSError as cause:
                raise ProcessError(f"Cannot run {self.path}: {cause}", shown) from None

        texts = [
            (data or b"").decode(errors="replace") for data in (process.stdout, process.stderr)
        ]
        for destination, text in zip((output, error), texts):
            if destination is str.split:
                print(text, end="", flush=True)
        status = self.returncode = process.returncode
        tolerated = [ignore_errors] if isinstance(ignore_errors, int) else ignore_errors
        if fail_on_error and status != 0 and status not in tolerated:
            raise ProcessError(f"Command exited with status {status}: {shown}", "".join(texts))
        return "".join(texts) if _is_captured(output) or _is_captured(error) else None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Executable) and self.exe == other.exe

    def __hash__(self) -> int:
        return hash(tuple(self.exe))

    def __str__(self) -> str:
        return self.command

    def __repr__(self) -> str:
        return f"Executable({self.command!r})"


def is_exe(path: str) -> bool:
    return os.path.isfile(path) and os.access(path, os.X_OK)


def which_string(*names: str, path: SearchPath = None, required: bool = False) -> Optional[str]:
    """The path of the first of the names that is found."""
    search = os.environ.get("PATH", "") if path is None else path
    folders = str(search).split(os.pathsep) if isinstance(search, (str, os.PathLike)) else search
    for name in map(str, names):
        for folder in [""] if os.sep in name else folders:
            candidate = os.path.join(folder, name)
            if is_exe(candidate):
                return os.path.abspath(candidate)
    if required:
        raise CommandNotFoundError(f"Cannot find {' or '.join(map(str, names))} on the search path")
    return None


def which(*names: str, path: SearchPath = None, required: bool = False) -> Optional[Executable]:
    found = which_string(*names, path=path, required=required)
    return None if found is None else Executable(found)
