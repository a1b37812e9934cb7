"""Facts and commands of the machine that builds."""

import getpass
import os
import platform
import pwd
import re
import subprocess
import sys
from pathlib import Path
from typing import Any, List

from ..errors import UnsupportedError
from ..model.version import Version
from ..setting import setting
from .environment import replace_variables, variables_after
from .executable import Executable
from .files import join_path
from .finding import find

_LONGEST_SHEBANG = 511 if sys.platform == "darwin" else 127
_MODULE_CHANGES = ("load", "unload", "swap", "switch", "purge", "use", "unuse")

dso_suffix = "dylib" if sys.platform == "darwin" else "so"
spack_script = os.path.normpath(join_path(__file__, *[os.pardir] * 6, "bin", "tspack"))


def get_user() -> str:
    """Who the process is, whatever USER says: recipes ask to learn whether they are root."""
    try:
        return pwd.getpwuid(os.geteuid()).pw_name
    except KeyError:
        return getpass.getuser()


def kernel_version() -> Version:
    return Version(".".join(re.findall(r"\d+", platform.release().partition("-")[0])))


def macos_version() -> Version:
    return Version(os.environ.get("MACOSX_DEPLOYMENT_TARGET") or platform.mac_ver()[0])


def shared_library_suffix(spec: Any) -> str:
    return "dylib" if spec.platform == "darwin" else "so"


def static_library_suffix(spec: Any) -> str:
    return "a"


def bash_completion_path(root: str) -> Path:
    return Path(root, "share/bash-completion/completions")


def zsh_completion_path(root: str) -> Path:
    return Path(root, "share/zsh/site-functions")


def fish_completion_path(root: str) -> Path:
    return Path(root, "share/fish/vendor_completions.d")


def sbang_install_path() -> str:
    """The helper that runs scripts whose interpreter has too long a path."""
    if setting.sbang is None:
        raise UnsupportedError("The path of sbang is known only during a build")
    return setting.sbang


def sbang_shebang_line() -> str:
    return f"#!/bin/sh {sbang_install_path()}"


def _as_second_line(line: bytes) -> bytes:
    """Only a first line may start with `#!`. These are the forms that sbang reads."""
    if re.search(rb"[/ ]lua(jit)?[\d.]*(\s|$)", line):
        return b"--" + line[1:] + b"\n"
    if re.search(rb"[/ ]node(\s|$)", line):
        return b"//" + line[1:] + b"\n"
    if re.search(rb"[/ ]php[\d.]*(\s|$)", line):
        return b"<?php " + line + b"\n ?>"
    return line + b"\n"


def filter_shebang(path: str) -> bool:
    """Has the script start through sbang if it needs to, and says whether it did."""
    with open(path, "rb") as file:
        first_line, _, rest = file.read().partition(b"\n")
    if not first_line.startswith(b"#!") or len(first_line) <= _LONGEST_SHEBANG:
        return False
    helper = os.fsencode(sbang_shebang_line())
    if first_line == helper:
        return False
    mode = os.stat(path).st_mode
    os.chmod(path, mode | 0o200)
    with open(path, "wb") as file:
        file.write(helper + b"\n" + _as_second_line(first_line) + rest)
    os.chmod(path, mode)
    return True


def module_command(*args: str) -> str:
    """Runs `module`. What it loads or unloads holds for the rest of the build."""
    if args and args[0] in _MODULE_CHANGES:
        replace_variables(variables_after("bash", 'module "$@"', *args))
        return ""
    command = ["bash", "-c", 'module "$@" 2>&1', "bash", *args]
    return os.fsdecode(subprocess.run(command, stdout=subprocess.PIPE).stdout)


def get_path_args_from_module_line(line: str) -> List[str]:
    """The paths in a line such as `prepend-path PATH /a:/b` or `prepend_path("PATH", "/a")`."""
    words: List[str] = (
        re.findall(r'"([^"]*)"', line) if re.search(r'[({]"', line) else line.split()[1:]
    )
    return words[1].split(":") if len(words) > 1 else []


def fix_darwin_install_name(path: str) -> None:
    """Has the libraries of one folder name themselves and each other by their full paths."""
    libraries = {os.path.basename(each): each for each in find(path, "*.dylib", recursive=False)}
    rename = Executable("install_name_tool")
    for library in libraries.values():
        rename("-id", library, library)
        listing = str(Executable("otool")("-L", library, output=str))
        for needed in re.findall(r"^\t(\S+)", listing, re.MULTILINE):
            if os.path.basename(needed) in libraries and not os.path.isabs(needed):
                rename("-change", needed, libraries[os.path.basename(needed)], library)


def _unsupported(name: str, system: str) -> Any:
    def refuse(*args: object, **kwargs: object) -> None:
        raise UnsupportedError(f"{name} is for {system}, and tspack does not provide it")

    return refuse


LC_ID_DYLIB = 0xD
MachO = _unsupported("MachO", "macOS")
WindowsRegistryView = _unsupported("WindowsRegistryView", "Windows")
HKEY = _unsupported("HKEY", "Windows")
