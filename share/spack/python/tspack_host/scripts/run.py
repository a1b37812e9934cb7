"""Starts a script, a module, some code, a prompt or an extension."""

import code
import contextlib
import os
import platform
import runpy
import signal
import sys
import traceback
from types import ModuleType
from typing import Any, Dict, List

from ..channel import ask, use_channel
from ..errors import SpackError
from ..importer import repositories
from ..internals.modules import provide_internal_modules
from . import messages
from .channel import ScriptChannel

_HOME = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))


def _main_module() -> Dict[str, Any]:
    sys.modules["__main__"] = ModuleType("__main__")
    vars(sys.modules["__main__"])["spack"] = sys.modules["spack"]
    return vars(sys.modules["__main__"])


def _run_code(words: List[str]) -> None:
    sys.argv = ["-c", *words[1:]]
    exec(compile(words[0], "<string>", "exec"), _main_module())


def _run_module(words: List[str]) -> None:
    sys.argv = words
    runpy.run_module(words[0], run_name="__main__", alter_sys=True)


def _run_file(words: List[str]) -> None:
    if not os.path.exists(words[0]):
        messages.die(f"There is no file {words[0]}.")
    sys.argv = words
    sys.path.insert(1, os.path.dirname(os.path.realpath(words[0])))
    runpy.run_path(words[0], {"spack": sys.modules["spack"]}, "__main__")


def _run_prompt(words: List[str]) -> None:
    sys.argv = [""]
    names = _main_module()
    with contextlib.suppress(ImportError):
        import readline  # noqa: F401
    if os.path.isfile(os.environ.get("PYTHONSTARTUP", "")):
        names.update(runpy.run_path(os.environ["PYTHONSTARTUP"], run_name="__main__"))
    banner = (
        f"Spack version {names['spack'].spack_version} (tspack)\n"
        f"Python {platform.python_version()}, {platform.system()} {platform.machine()}"
    )
    code.interact(banner, local=names, exitmsg="")


def _print_traceback(error: Exception) -> None:
    """Leaves out the steps that led to the user's code."""
    step = error.__traceback__
    while step and (
        step.tb_frame.f_code.co_filename.startswith(_HOME) or step.tb_frame.f_globals is vars(runpy)
    ):
        step = step.tb_next
    traceback.print_exception(type(error), error, step)


def run(kind: str, words: List[str]) -> None:
    use_channel(ScriptChannel())
    facts = ask("start")
    repositories.use(facts["repositories"])
    provide_internal_modules()

    from .extension import run_extension
    from .modules import provide_script_modules

    provide_script_modules(facts)
    runners = {
        "code": _run_code,
        "module": _run_module,
        "file": _run_file,
        "prompt": _run_prompt,
        "extension": run_extension,
    }
    # A reader that leaves early should end the script without a traceback.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    try:
        runners[kind](words)
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
    except Exception as error:
        if kind == "extension" and isinstance(error, SpackError):
            messages.die(error)
        _print_traceback(error)
        sys.exit(1)
