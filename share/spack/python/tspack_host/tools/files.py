"""Making, changing and removing files and folders."""

import contextlib
import glob
import os
import shutil
import stat
import tempfile
from typing import Dict, Iterator, Optional, Union


def join_path(prefix: object, *parts: object) -> str:
    return os.path.join(str(prefix), *map(str, parts))


def ancestor(dir: str, n: int = 1) -> str:
    return os.path.abspath(os.path.join(dir, *[os.pardir] * n))


def path_contains_subdirectory(path: str, root: str) -> bool:
    """Whether `path` is in `root`, going by their names alone."""
    inner, outer = (os.path.join(os.path.abspath(each), "") for each in (path, root))
    return inner.startswith(outer)


def can_access(file_name: str) -> bool:
    return os.access(file_name, os.R_OK | os.W_OK)


def has_shebang(path: str) -> bool:
    if not (os.path.isfile(path) and os.access(path, os.R_OK)):
        return False
    with open(path, "rb") as script:
        return script.readline(2).startswith(b"#!")


def mkdirp(
    *paths: str,
    mode: Optional[int] = None,
    group: Union[None, str, int] = None,
    default_perms: Optional[str] = None,
) -> None:
    """Like `mkdir -p`. New parents get the mode too, unless `default_perms` is "parents"."""
    for path in [os.path.abspath(each) for each in paths]:
        if os.path.isdir(path):
            continue
        if default_perms == "parents":
            os.makedirs(os.path.dirname(path), exist_ok=True)
        else:
            mkdirp(os.path.dirname(path), mode=mode, group=group)
        os.makedirs(path, exist_ok=True)
        if group is not None:
            shutil.chown(path, group=group)
        if mode is not None:
            os.chmod(path, mode)


def touch(path: str) -> None:
    os.close(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_NONBLOCK, 0o666))
    os.utime(path)


def touchp(path: str) -> None:
    mkdirp(os.path.dirname(os.path.abspath(path)))
    touch(path)


def set_executable(path: str) -> None:
    """Lets whoever can read the file run it."""
    mode = stat.S_IMODE(os.stat(path).st_mode)
    os.chmod(path, mode | (mode & 0o444) >> 2)


def set_install_permissions(path: str) -> None:
    if not os.path.islink(path):
        os.chmod(path, 0o755 if os.path.isdir(path) else 0o644)


def force_remove(*paths: str) -> None:
    for path in paths:
        with contextlib.suppress(OSError):
            os.remove(path)


def force_symlink(src: str, dest: str) -> None:
    if os.path.lexists(dest):
        os.remove(dest)
    os.symlink(src, dest)


def remove_linked_tree(path: str) -> None:
    """Removes a folder; given a link to one, removes both."""
    shutil.rmtree(os.path.realpath(path), ignore_errors=True)
    if os.path.islink(path):
        os.remove(path)


def remove_directory_contents(dir: str) -> None:
    for entry in list(os.scandir(dir)) if os.path.isdir(dir) else ():
        if entry.is_dir(follow_symlinks=False):
            shutil.rmtree(entry.path)
        else:
            os.remove(entry.path)


@contextlib.contextmanager
def working_dir(dirname: str, *, create: bool = False) -> Iterator[None]:
    with contextlib.ExitStack() as on_leaving:
        on_leaving.callback(os.chdir, os.getcwd())
        if create:
            mkdirp(dirname)
        os.chdir(dirname)
        yield


@contextlib.contextmanager
def keep_modification_time(*filenames: str) -> Iterator[None]:
    before = {name: os.stat(name) for name in filenames if os.path.exists(name)}
    yield
    for name, status in before.items():
        if os.path.exists(name):
            os.utime(name, ns=(status.st_atime_ns, status.st_mtime_ns))


@contextlib.contextmanager
def safe_remove(*files_or_dirs: str) -> Iterator[Dict[str, str]]:
    """Removes what the patterns match, and puts it back if the `with` block fails."""
    matches = {os.path.abspath(path) for each in files_or_dirs for path in glob.glob(each)}
    with tempfile.TemporaryDirectory() as holding:
        moved: Dict[str, str] = {}
        try:
            for number, path in enumerate(sorted(matches)):
                if os.path.lexists(path):
                    moved[path] = shutil.move(path, os.path.join(holding, str(number)))
            yield moved
        except BaseException:
            for path, held in moved.items():
                shutil.move(held, path)
            raise


def windows_sfn(path: str) -> str:
    """Only Windows has short file names."""
    return path
