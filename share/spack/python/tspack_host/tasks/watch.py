"""Notes what run hooks read, so that tspack knows for whom and how long a result holds.

It replaces functions of the standard library, so it is used only in a session's own process, and
never in that of a build.
"""

import builtins
import contextlib
import datetime
import functools
import io
import os
import platform
import pwd
import subprocess
import sys
from collections import defaultdict
from typing import Any, Callable, Dict, Iterator, List, Set

import spack.package

from ..importer import recipe_module_name, repositories
from ..model.concrete_spec import ConcreteSpec
from ..tools.executable import Executable
from .inputs import InputTracker

# The values of `session` in HookReads, of src/recipe/hook-inputs.ts.
_VARIABLES, _MACHINE = "variables", "machine"

_ABOUT_MACHINE = {
    "os": "getcwd getcwdb getuid geteuid getgid getegid getgroups getlogin getpid getppid uname "
    "cpu_count sched_getaffinity sysconf urandom umask",
    "socket": "gethostname gethostbyname getaddrinfo",
    "time": "time time_ns localtime gmtime strftime",
    "platform": "node release version platform",
}
_TAKING_PATHS = "stat lstat listdir scandir access readlink open"
_MOST_EXTERNAL_FILES = 100


def _with_parents(path: str) -> Iterator[str]:
    yield path
    while os.path.dirname(path) != path:
        path = os.path.dirname(path)
        yield path


def _is_within(path: str, folders: Set[str]) -> bool:
    """By its parents, since a module refresh has thousands of prefixes."""
    return not folders.isdisjoint(_with_parents(path))


def _asks_python_for_its_layout(words: object) -> bool:
    """As in `python -c 'import sysconfig; ...'`, which the hook of every extension needs."""
    if not isinstance(words, list) or len(words) != 3:
        return False
    program, option, code = map(str, words)
    is_python = os.path.basename(program).startswith(("python", "pypy"))
    return is_python and option in ("-c", "-Ec") and "sysconfig" in code and "environ" not in code


class Watch:
    def __init__(self, nodes: List[ConcreteSpec]) -> None:
        prefixes = [(os.path.normpath(node.prefix), node.external) for node in nodes if node.prefix]
        self._built = {prefix for prefix, is_external in prefixes if not is_external}
        self._external = {prefix for prefix, is_external in prefixes if is_external}
        known = [*self._built, *self._external, *(each.root for each in repositories.all)]
        self._above_known = {parent for folder in known for parent in _with_parents(folder)}
        #: What the request in progress has read. Empty between requests.
        self._reads: Set[str] = set()
        self._files: Set[str] = set()
        self._used: Set[ConcreteSpec] = set()
        self._interpreters: List[Any] = []
        #: By recipe file: a value that it has read may be kept for a later hook.
        self._remembered: Dict[str, Set[str]] = defaultdict(set)
        self._is_preparing = False
        self._is_noting = True

        # Builds have left recipes imported, and what they read then was not seen.
        for name in [each for each in sys.modules if each.startswith(("spack_repo", "spack.pkg"))]:
            del sys.modules[name]
        self._replace_functions()
        self._imports = InputTracker()

    def note_use(self, node: ConcreteSpec) -> None:
        """The node's recipe takes part in the result."""
        if not self._is_preparing:
            self._used.add(node)

    @contextlib.contextmanager
    def preparing(self) -> Iterator[None]:
        """While the globals of a whole graph are set, of which a hook sees only a few."""
        before, self._is_preparing = self._is_preparing, True
        try:
            yield
        finally:
            self._is_preparing = before

    def report(self) -> Dict[str, object]:
        """What was read since the last report."""
        self._is_noting = False
        reads, files = self._reads, self._files
        if any(process.returncode != 0 for process in self._interpreters):
            for node in self._used:
                self._remembered[node.recipe_path or ""].add(_VARIABLES)
        if len(files) > _MOST_EXTERNAL_FILES:
            reads, files = reads | {_VARIABLES}, set()
        for node in self._used:
            if node.recipe_path:
                module = recipe_module_name(node.recipe_path)
                files = files | {node.recipe_path} | self._imports.files_behind(module)
        reads = reads.union(*(self._remembered.get(file, ()) for file in files))
        session = next((kind for kind in (_MACHINE, _VARIABLES) if kind in reads), None)
        self._reads, self._files, self._used, self._interpreters = set(), set(), set(), []
        self._is_noting = True
        return {"files": sorted(files), "session": session}

    def _note(self, kind: str) -> None:
        """Counts only if a recipe asked: the host and Python's importer read things too."""
        frame: Any = sys._getframe(1)
        is_importing = False
        while frame is not None and self._is_noting:
            file, function = frame.f_code.co_filename, frame.f_code.co_name
            if repositories.contain(file):
                is_importing = function == "<module>"
                if is_importing or os.path.basename(file) == "package.py":
                    self._remembered[file].add(kind if is_importing else _VARIABLES)
                if not self._is_preparing and not is_importing:
                    self._reads.add(kind)
            if file.startswith("<frozen importlib") or is_importing:
                return
            frame = frame.f_back

    def _note_path(self, path: object = os.curdir, *_: object, **__: object) -> None:
        if not isinstance(path, (str, bytes, os.PathLike)):
            return
        name = os.path.normpath(os.fsdecode(path))
        if name == os.devnull or _is_within(name, self._built):
            return
        if repositories.contain(name) or _is_within(name, self._external):
            if not self._is_preparing and _is_called_by_recipe():
                self._files.add(name)
        # Resolving links looks at each folder above a path.
        elif name not in self._above_known:
            self._note(_MACHINE)

    @contextlib.contextmanager
    def _unnoted(self) -> Iterator[None]:
        before, self._is_noting = self._is_noting, False
        try:
            yield
        finally:
            self._is_noting = before

    def _replace_functions(self) -> None:
        def precede(owner: object, name: str, note: Callable[..., None]) -> None:
            original: Any = getattr(owner, name, None)
            if original is None:
                return

            def noted(*args: Any, **kwargs: Any) -> Any:
                note(*args, **kwargs)
                return original(*args, **kwargs)

            # Unlike a function, a partial stays unbound if a class stores it, as pathlib does.
            setattr(owner, name, noted if isinstance(owner, type) else functools.partial(noted))
            for alias, value in vars(spack.package).items():
                if value is original:
                    setattr(spack.package, alias, noted)

        def noting(kind: str) -> Callable[..., None]:
            return lambda *args, **kwargs: self._note(kind)

        # It keeps its answer, so `platform.system()`, which the spec fixes, asks nothing later.
        platform.uname()
        for module, names in _ABOUT_MACHINE.items():
            for name in names.split():
                precede(__import__(module), name, noting(_MACHINE))
        precede(pwd, "getpwuid", noting(_MACHINE))
        setattr(datetime, "datetime", type("datetime", (datetime.datetime,), {}))
        precede(datetime.datetime, "now", noting(_MACHINE))
        for name in _TAKING_PATHS.split():
            precede(os, name, self._note_path)
        precede(builtins, "open", self._note_path)
        precede(io, "open", self._note_path)
        for name in ("__getitem__", "__iter__", "__len__"):
            precede(type(os.environ), name, noting(_VARIABLES))
        # A program gets all of the variables.
        precede(os, "system", noting(_VARIABLES))
        precede(subprocess.Popen, "__init__", noting(_VARIABLES))

        run = Executable.__call__

        @functools.wraps(run)
        def run_noted(program: Executable, *args: object, **options: Any) -> Any:
            words = [*program.exe, *args]
            if not _asks_python_for_its_layout(words):
                return run(program, *args, **options)
            self._note_path(program.path)
            self._interpreters.append(program)
            with self._unnoted():
                return run(program, *args, **options)

        setattr(Executable, "__call__", run_noted)


def _is_called_by_recipe() -> bool:
    frame: Any = sys._getframe(1)
    while frame is not None and not frame.f_code.co_filename.startswith("<frozen importlib"):
        if repositories.contain(frame.f_code.co_filename):
            return True
        frame = frame.f_back
    return False
