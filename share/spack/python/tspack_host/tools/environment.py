"""Changes to environment variables, recorded so that tspack can apply, store or undo them."""

import contextlib
import os
import re
import subprocess
from typing import Any, Dict, Iterable, Iterator, List, Mapping, MutableMapping, Optional, Type

from ..channel import ask, ask_once
from ..errors import ProcessError

# A shell sets these by itself, whatever the file that it reads says.
_SHELL_VARIABLES = (r"SHLVL", r"_", r"PWD", r"OLDPWD", r"PS[12]", r"ENV", r"BASH_FUNC_.*")


class Modification:
    """An EnvironmentModification of src/shell/modification.ts."""

    action: str

    def __init__(self, name: str, value: object = None, separator: str = ":") -> None:
        self.name = name
        self.value = None if value is None else str(value)
        self.separator = separator

    def to_json(self) -> Dict[str, str]:
        data = {key: value for key, value in vars(self).items() if value is not None}
        if self.action in ("set", "unset"):
            del data["separator"]
        return {"action": self.action, **data}

    def execute(self, env: MutableMapping[str, str]) -> None:
        EnvironmentModifications([self]).apply_modifications(env)


#: By action. Each has Spack's name, since site recipes tell them apart with `isinstance`.
MODIFICATION_CLASSES: Dict[str, Type[Modification]] = {
    action: type(name, (Modification,), {"action": action})
    for action, name in {
        "set": "SetEnv",
        "unset": "UnsetEnv",
        "appendFlags": "AppendFlagsEnv",
        "removeFlags": "RemoveFlagsEnv",
        "prependPath": "PrependPath",
        "appendPath": "AppendPath",
        "removePath": "RemovePath",
        "deprioritizeSystemPaths": "DeprioritizeSystemPaths",
        "pruneDuplicatePaths": "PruneDuplicatePaths",
    }.items()
}


class EnvironmentModifications:
    def __init__(self, other: Iterable[Modification] = ()) -> None:
        self.env_modifications = list(other or ())

    def __iter__(self) -> Iterator[Modification]:
        return iter(self.env_modifications)

    def __len__(self) -> int:
        return len(self.env_modifications)

    def _add(self, action: str, name: str, value: object = None, separator: str = ":") -> None:
        self.env_modifications.append(MODIFICATION_CLASSES[action](name, value, separator))

    def _add_path(self, action: str, name: str, path: object, separator: str) -> None:
        self._add(action, name, os.path.normpath(str(path)), separator)

    def set(self, name: str, value: object, *, force: bool = False, raw: bool = False) -> None:
        self._add("set", name, str(value))

    def set_path(self, name: str, elements: Iterable[object], separator: str = ":") -> None:
        self.set(name, separator.join(map(str, elements)))

    def unset(self, name: str) -> None:
        self._add("unset", name)

    def append_flags(self, name: str, value: object, sep: str = " ") -> None:
        self._add("appendFlags", name, str(value), sep)

    def remove_flags(self, name: str, value: object, sep: str = " ") -> None:
        self._add("removeFlags", name, str(value), sep)

    def prepend_path(self, name: str, path: object, separator: str = ":") -> None:
        self._add_path("prependPath", name, path, separator)

    def append_path(self, name: str, path: object, separator: str = ":") -> None:
        self._add_path("appendPath", name, path, separator)

    def remove_path(self, name: str, path: object, separator: str = ":") -> None:
        self._add_path("removePath", name, path, separator)

    remove_first_path = remove_last_path = remove_path

    def deprioritize_system_paths(self, name: str, separator: str = ":") -> None:
        self._add("deprioritizeSystemPaths", name, separator=separator)

    def prune_duplicate_paths(self, name: str, separator: str = ":") -> None:
        self._add("pruneDuplicatePaths", name, separator=separator)

    def extend(self, other: Iterable[Modification]) -> None:
        self.env_modifications.extend(other)

    def clear(self) -> None:
        self.env_modifications.clear()

    def drop(self, *names: str) -> bool:
        before = len(self)
        self.env_modifications = [each for each in self if each.name not in names]
        return len(self) < before

    def group_by_name(self) -> Dict[str, List[Modification]]:
        groups: Dict[str, List[Modification]] = {}
        for each in self:
            groups.setdefault(each.name, []).append(each)
        return groups

    def is_unset(self, variable_name: str) -> bool:
        return [each.action for each in self if each.name == variable_name][-1:] == ["unset"]

    def to_json(self) -> List[Dict[str, str]]:
        return [each.to_json() for each in self]

    @staticmethod
    def from_json(items: Iterable[Dict[str, str]]) -> "EnvironmentModifications":
        changes = EnvironmentModifications()
        for item in items:
            changes._add(**item)
        return changes

    def apply_modifications(self, env: Optional[MutableMapping[str, str]] = None) -> None:
        variables = os.environ if env is None else env
        names = self.group_by_name()
        if names:
            before = {name: variables.pop(name) for name in names if name in variables}
            variables.update(ask("applyModifications", before, self.to_json()))

    def shell_modifications(
        self, shell: str = "sh", explicit: bool = False, env: Optional[Mapping[str, str]] = None
    ) -> str:
        return str(
            ask("shellCode", shell, dict(os.environ if env is None else env), self.to_json())
        )

    @staticmethod
    def from_environment_diff(
        before: Mapping[str, str], after: Mapping[str, str], clean: bool = False
    ) -> "EnvironmentModifications":
        changes = EnvironmentModifications.from_json(ask("difference", dict(before), dict(after)))
        for name in changes.group_by_name() if clean else ():
            if name.endswith("PATH") and name in after:
                changes.prune_duplicate_paths(name)
        return changes

    @staticmethod
    def from_sourcing_file(
        filename: object, *arguments: str, **options: Any
    ) -> "EnvironmentModifications":
        """What reading the file in a shell would change. `exclude` and `include` take patterns."""
        if not os.path.isfile(str(filename)):
            raise RuntimeError(f"Cannot source {filename}: there is no such file")
        ignored = [*_SHELL_VARIABLES, *options.get("exclude", options.get("blacklist", ()))]
        kept = options.get("include", options.get("whitelist", ()))

        def relevant(variables: Dict[str, str]) -> Dict[str, str]:
            return {n: v for n, v in variables.items() if _in(n, kept) or not _in(n, ignored)}

        shell, start = options.get("shell", "bash"), options.get("env")
        before = variables_after(shell, ":", variables=start)
        script = 'file=$1; shift; . "$file"'
        after = variables_after(
            shell, script, os.path.abspath(str(filename)), *arguments, variables=start
        )
        return EnvironmentModifications.from_environment_diff(
            relevant(before), relevant(after), options.get("clean", False)
        )


def _in(name: str, patterns: Iterable[str]) -> bool:
    return any(re.fullmatch(pattern, name) for pattern in patterns)


def variables_after(
    shell: str, script: str, *arguments: str, variables: Optional[Mapping[str, str]] = None
) -> Dict[str, str]:
    """The environment of a shell once it has run `script`."""
    command = [shell, "-c", f"{{ {script}; }} >&2; /usr/bin/env -0", shell, *arguments]
    listing = subprocess.run(command, stdout=subprocess.PIPE, env=variables).stdout
    if not listing:
        raise ProcessError(f"The shell ended early, running: {script} {' '.join(arguments)}")
    entries = (entry.partition("=") for entry in os.fsdecode(listing).split("\0") if entry)
    return {name: value for name, _, value in entries}


def replace_variables(variables: Mapping[str, str]) -> None:
    os.environ.clear()
    os.environ.update(variables)


@contextlib.contextmanager
def set_env(**variables: Optional[str]) -> Iterator[None]:
    """Sets variables for a `with` block. None unsets one."""

    def assign(values: Mapping[str, Optional[str]]) -> None:
        for name, value in values.items():
            os.environ.pop(name, None)
            if value is not None:
                os.environ[name] = value

    before = {name: os.environ.get(name) for name in variables}
    assign(variables)
    try:
        yield
    finally:
        assign(before)


def is_system_path(path: object) -> bool:
    return bool(path and ask_once("isSystemPath", str(path)))


def filter_system_paths(paths: Iterable[str]) -> List[str]:
    return [path for path in paths if not is_system_path(path)]


def environment_modifications_for_specs(*specs: Any, **options: object) -> EnvironmentModifications:
    """What loading these installed specs would change."""
    hashes = [spec.dag_hash() for spec in specs]
    return EnvironmentModifications.from_json(ask("runModifications", hashes))
