"""Helpers for the tests that recipes carry."""

import contextlib
import os
import re
from typing import Any, Iterable, Iterator, List, Optional, Tuple, Union

from ..errors import SkipTest
from ..failure import summarize
from ..model.prefix import Prefix
from . import tty
from .copying import copy, install_tree
from .executable import Executable, which
from .files import mkdirp, working_dir
from .finding import find


class TestSuite:
    """The folders of one run of stand-alone tests."""

    def __init__(self, directory: str, package_name: str) -> None:
        self.stage = Prefix(directory)
        self.current_test_cache_dir = self.stage.cache.join(package_name)
        self.current_test_data_dir = self.stage.data.join(package_name)

    def test_dir_for_spec(self, spec: object) -> Prefix:
        return self.stage


class Tester:
    """Keeps the outcomes of a package's test parts, so that one failure does not stop the rest."""

    def __init__(self, package: Any) -> None:
        self._package = package
        self._parts: List[Tuple[str, Optional[Exception]]] = []

    def record(self, name: str, problem: Optional[Exception]) -> None:
        self._parts.append((name, problem))
        if problem is None:
            print(f"PASSED: {name}")
        elif isinstance(problem, SkipTest):
            print(f"SKIPPED: {name}: {problem}")
        else:
            print(f"FAILED: {name}: {summarize(problem)}")

    def conclude(self) -> str:
        """Raises the first failure since the last call; otherwise "passed" or "skipped"."""
        problems = [problem for _, problem in self._parts]
        self._parts = []
        for problem in problems:
            if problem is not None and not isinstance(problem, SkipTest):
                raise problem
        # The last part encloses the others, and passes even when all of them were skipped.
        return (
            "skipped" if problems and (problems[-1] or all(problems[:-1] or [None])) else "passed"
        )

    def phase_tests(self, builder: object, phase_name: str, method_names: Iterable[str]) -> None:
        tty.msg(f"Running {phase_name}-time tests")
        for name in method_names:
            with test_part(self._package, name, f"after {phase_name}"):
                (getattr(builder, name, None) or getattr(self._package, name))()
        self.conclude()


@contextlib.contextmanager
def test_part(
    pkg: Any, test_name: str, purpose: str, work_dir: Optional[str] = ".", verbose: bool = False
) -> Iterator[None]:
    tty.msg(f"test: {test_name}: {purpose}")
    with working_dir(work_dir or ".", create=True):
        try:
            yield
        except Exception as problem:
            pkg.tester.record(test_name, problem)
        else:
            pkg.tester.record(test_name, None)


def install_test_root(pkg: Any) -> Prefix:
    return Prefix(pkg.metadata_dir).test


def cache_extra_test_sources(pkg: Any, srcs: Union[str, Iterable[str]]) -> None:
    """Keeps parts of the sources with the installation, for its stand-alone tests."""
    for relative in [srcs] if isinstance(srcs, str) else srcs:
        if os.path.isabs(relative):
            raise ValueError(f"'{relative}' must be relative to the sources")
        source = os.path.join(pkg.stage.source_path, relative)
        kept = install_test_root(pkg).join(relative)
        if os.path.isdir(source):
            install_tree(source, kept)
        else:
            mkdirp(os.path.dirname(kept))
            copy(source, os.path.dirname(kept))


def check_outputs(expected: Union[str, Iterable[str]], actual: str) -> None:
    """Insists that each regular expression is found."""
    patterns = [expected] if isinstance(expected, str) else expected
    missing = [pattern for pattern in patterns if not re.search(pattern, actual)]
    if missing:
        raise RuntimeError(f"Expected {missing} in this output:\n{actual}")


def get_escaped_text_output(filename: str) -> List[str]:
    with open(filename, encoding="utf-8") as file:
        return [re.escape(line) for line in file.read().split("\n")]


def find_required_file(
    root: str, filename: str, expected: int = 1, recursive: bool = True
) -> Union[str, List[str]]:
    found = find(root, filename, recursive)
    if len(found) != expected:
        raise SkipTest(f"{root} has {len(found)} files named {filename}, not {expected}")
    return found[0] if expected == 1 else found


def compile_c_and_execute(
    source_file: str, include_flags: Iterable[str], link_flags: Iterable[str]
) -> Optional[str]:
    compiler: Any = which("cc", required=True)
    stem = os.path.splitext(os.path.basename(source_file))[0]
    compiler("-c", *include_flags, source_file)
    compiler("-o", "check", f"{stem}.o", *link_flags)
    return Executable("./check")(output=str)


def compare_output(current_output: str, blessed_output: str) -> None:
    if current_output != blessed_output:
        raise RuntimeError(f"Expected the output:\n{blessed_output}\nbut got:\n{current_output}")


def compare_output_file(current_output: str, blessed_output_file: str) -> None:
    with open(blessed_output_file, encoding="utf-8") as file:
        compare_output(current_output, file.read())


def make_package_test_rpath(pkg: object, test_dir: str) -> None:
    """Only Windows, which has no run-time search paths, needs anything done."""
