"""Runs inside either tool, and notes the commands and file edits of a build in their place."""

import builtins
import contextlib
import gc
import inspect
import io
import json
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
from types import SimpleNamespace
from typing import Any, Callable, Dict, Iterator, List

#: Each tool has its own code for these, so they are compared as calls.
HELPERS = """
    cache_extra_test_sources change_sed_delimiter copy copy_tree delete_needed_from_elf
    delete_rpath filter_file filter_shebang force_remove force_symlink install install_tree
    makedirs mkdir mkdirp move
    remove remove_directory_contents remove_linked_tree removedirs rename rmtree set_executable
    set_install_permissions symlink touch
    """.split()
SYSTEM_LIBRARIES = "/lib/x86_64-linux-gnu"
EDITS = {
    os: "chmod chown link makedirs mkdir remove removedirs rename replace rmdir symlink unlink",
    shutil: "copy copy2 copyfile copymode copystat copytree move rmtree",
}

_open, _chdir, _mkdir = io.open, os.chdir, os.mkdir
_stage = ""
_events: List[List[Any]] = []
_first_variables: Dict[str, str] = {}


def plain(value: Any) -> Any:
    if isinstance(value, (list, tuple)):
        return [plain(each) for each in value]
    if isinstance(value, dict):
        return {str(key): plain(value[key]) for key in sorted(value, key=str)}
    if value is None or isinstance(value, (bool, int)):
        return value
    return re.sub(r"<.* at 0x\w+>", "<object>", str(value))


def note(kind: str, *details: Any) -> None:
    _events.append([kind, *plain(details)])


def _noting(name: str) -> Callable[..., None]:
    return lambda *args, **kwargs: note(name, os.getcwd(), args, kwargs)


def _instead(owner: Any, name: str, replacement: Callable[..., Any]) -> None:
    """Recipes bind such names as they are imported, which is before their build is recorded."""
    original = getattr(owner, name)
    setattr(owner, name, lambda *args, **kw: (replacement if _stage else original)(*args, **kw))


def _finding_anything(find: Callable[..., Any], pattern: str) -> Callable[..., Any]:
    """The stand-ins for dependencies have few files, and a recipe stops at the first it misses."""

    def find_or_invent(*args: Any, **options: Any) -> Any:
        found = find(*args, **options)
        names, root = [*args, options.get("root")][:2]
        first = [names] if isinstance(names, str) else list(names)[:1]
        return found or type(found)([os.path.join(root, pattern % name) for name in first])

    return find_or_invent


def _sourced(modifications: Any) -> Any:
    def from_sourcing_file(*args: Any, **options: Any) -> Any:
        changes = modifications()
        changes.append_flags("SOURCED", " ".join(map(str, args)))
        return changes

    return staticmethod(from_sourcing_file)


def _change_folder(path: Any) -> None:
    target = os.path.abspath(path)
    if not os.path.isdir(target):
        # A missing folder outside the stage, as in the prefix, gets a stand-in.
        target = target if target.startswith(_stage) else _stage + target
        _make_folders(target)
    _chdir(target)


def _make_folders(path: str) -> None:
    if not os.path.isdir(path):
        _make_folders(os.path.dirname(path))
        _mkdir(path)


def _edit(name: str) -> Callable[..., None]:
    return lambda *args, **kw: note(name, os.getcwd(), args, kw) if _is_recipe_code() else None


def prepare(api: Any) -> None:
    """To be called before any recipe is imported. `api` is the module `spack.package`."""
    for name in HELPERS:
        setattr(api, name, _noting(name))
    for module, names in EDITS.items():
        for name in names.split():
            _instead(module, name, _edit(name))
    _instead(os, "chdir", _change_folder)
    _instead(os, "system", _noting("system"))
    _instead(subprocess, "Popen", _Process)
    _instead(tempfile, "mkdtemp", lambda *args, **kw: os.path.join(_stage, "temporary"))
    which = api.which
    _instead(api, "which", lambda *names, path=None, required=False: (
        which(*names, path=path) or api.Executable(names[0])
    ))
    api.cd = os.chdir
    api.test_part = _test_part
    api.EnvironmentModifications.from_sourcing_file = _sourced(api.EnvironmentModifications)
    api.find_libraries = _finding_anything(api.find_libraries, "lib/%s.so")
    # Spack would search all of /usr for each.
    api.find_system_libraries = lambda names, **kw: api.find_libraries(names, SYSTEM_LIBRARIES)
    api.find_headers = _finding_anything(api.find_headers, "%s.h")
    api.FileFilter.filter = lambda self, *args, **kw: (
        note("filter", self.filenames, args, kw) if _is_recipe_code() else None
    )


class _Process:
    returncode = pid = 0
    stdin = stdout = stderr = None

    def __init__(self, args: Any, env: Any = None, cwd: Any = None, **options: Any) -> None:
        self.args = args
        self._empty = "" if options.get("text") or options.get("universal_newlines") else b""
        # Python's recipe asks the interpreter for its settings, and tools remember the answer.
        self._is_query = any("sysconfig" in str(word) for word in args)
        if _first_variables and not self._is_query:
            variables = dict(os.environ if env is None else env)
            changed = dict(variables.items() ^ _first_variables.items())
            changes = {name: variables.get(name) for name in changed}
            # Spack writes ../configure as ./../configure.
            words = [args] if isinstance(args, str) else [os.path.normpath(args[0]), *args[1:]]
            note("run", cwd or os.getcwd(), words, changes)

    def communicate(self, *args: Any, **kwargs: Any) -> Any:
        if not self._is_query:
            return self._empty, self._empty
        prefix = os.path.dirname(os.path.dirname(self.args[0]))
        modules = f"{prefix}/lib/python3/site-packages"
        if "json.dumps" not in self.args[-1]:
            return modules.encode(), b""
        paths = dict(prefix=prefix, include=f"{prefix}/include", platlib=modules, purelib=modules)
        paths.update(LIBDIR=f"{prefix}/lib", LDLIBRARY="libpython3.so")
        return json.dumps(paths).encode(), b""

    def poll(self, *args: Any, **kwargs: Any) -> int:
        return 0

    wait = poll

    def __enter__(self) -> "_Process":
        return self

    def __exit__(self, *exception: Any) -> None:
        pass


class _Written(io.StringIO):
    def __init__(self, path: str) -> None:
        super().__init__()
        self.name = path

    def write(self, text: Any) -> int:
        return super().write(text.decode(errors="replace") if isinstance(text, bytes) else text)

    def close(self) -> None:
        if not self.closed:
            note("write", self.name, self.getvalue())
        super().close()


def _is_recipe_code() -> bool:
    """Whether the nearest caller outside this file and pathlib is a recipe."""
    frame: Any = sys._getframe()
    while frame.f_globals["__name__"] in (__name__, "pathlib"):
        frame = frame.f_back
    return bool(frame.f_globals["__name__"].startswith(("spack_repo.", "spack.pkg.")))


def _open_file(file: Any, mode: str = "r", *args: Any, **kwargs: Any) -> Any:
    if isinstance(file, int):
        return _open(file, mode, *args, **kwargs)
    if set(mode) & set("wax+"):
        if _is_recipe_code():
            return _Written(os.path.abspath(file))
        return _open(os.devnull, mode.replace("x", "w"))
    absent = _is_recipe_code() and not os.path.exists(file)
    return _open(os.devnull if absent else file, mode, *args, **kwargs)


def intercept(stage: str) -> None:
    """From here on nothing runs, and nothing changes but the folders of the stage."""
    global _stage
    gc.disable()  # The process is a fork, and a collection would copy all its pages.
    _stage = stage
    vars(socket).update(socket=None, getaddrinfo=None)
    vars(builtins).update(open=_open_file)
    vars(io).update(open=_open_file)


def note_addresses(package: Any) -> None:
    """Of every release that has a checksum, and not only the one that is built."""
    for version, arguments in package.versions.items():
        if any(re.match("sha|md5|checksum", key) and arguments[key] for key in arguments):
            try:
                note("address", version, package.all_urls_for_version(version)[0])
            except Exception:
                note("address", version, None)


def run_step(name: str, step: Callable[[], object]) -> None:
    """A failure ends only its own step, since most come from files that no command has made."""
    if not _first_variables:
        _first_variables.update(os.environ)
        note("environment", _first_variables)
    note("step", name)
    with _noting_failure():
        step()


@contextlib.contextmanager
def _noting_failure() -> Iterator[None]:
    try:
        yield
    except (Exception, SystemExit) as error:
        note("failure", f"{type(error).__name__}: {error}")


@contextlib.contextmanager
def _test_part(pkg: Any, test_name: str, purpose: str, work_dir: Any = ".", **_: Any) -> Any:
    before = os.getcwd()
    _change_folder(work_dir or ".")
    note("part", test_name)
    with _noting_failure():
        yield
    _chdir(before)


def _run_checks(tester: Any, builder: Any, phase: str, names: List[str]) -> None:
    for name in names:
        (getattr(builder, name, None) or getattr(builder.pkg, name))()


def _note_run_environment(package: Any, api: Any) -> None:
    changes = api.EnvironmentModifications()
    variables: Dict[str, str] = {}
    package.setup_run_environment(changes)
    changes.apply_modifications(variables)
    note("run", "", ["setup_run_environment"], variables)


def run_other_code(package: Any, api: Any, phases: Dict[str, Callable[[], object]]) -> None:
    """What a plain build leaves out: answers to dependents, and both kinds of tests."""
    itself = package.spec[package.spec.name]
    run_step("run environment", lambda: _note_run_environment(package, api))
    run_step("libs", lambda: note("libs", list(itself.libs)))
    run_step("headers", lambda: note("headers", itself.headers.directories))

    type(package.tester).phase_tests = _run_checks
    folder = api.Prefix(_stage).tests
    package.test_suite = SimpleNamespace(
        stage=folder,
        current_test_cache_dir=folder.cache,
        current_test_data_dir=folder.data,
        test_dir_for_spec=lambda spec: folder,
    )
    package.run_tests = True
    _chdir(package.stage.source_path)
    for name, phase in phases.items():
        run_step(f"{name} with tests", phase)
    for name in dir(type(package)):
        if name.startswith("test_") and inspect.isfunction(getattr(type(package), name)):
            note("step", name)
            with _test_part(package, name, "", folder):
                getattr(package, name)()


def save(path: str) -> None:
    with _open(path, "w") as file:
        json.dump(_events, file)
