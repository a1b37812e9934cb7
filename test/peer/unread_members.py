"""Usage: unread_members.py SPACK REPOSITORY

Prints what recipes define for Spack to read, and the host never mentions: members of their classes,
and keywords of their directives. Nothing is run, so a name counts wherever it is read.
"""

import ast
import pathlib
import re
import sys
from typing import Iterable, Iterator, Set

HOST = pathlib.Path(__file__).resolve().parents[2] / "share/spack/python/tspack_host"
DIRECTIVES = ("version", "resource", "patch", "variant", "default_args")
#: How Spack's own code spells a package, its class or its builder.
RECIPE = re.compile(r"(pkg|package|builder)(_\w+)?$")
BASE_CLASS = re.compile(r"(PackageBase|Builder|Mixin|WindowsRPath)$|^Package$")


def trees_in(folder: pathlib.Path) -> Iterator[ast.Module]:
    for path in folder.rglob("*.py"):
        if not {"test", "vendor"} & set(path.relative_to(folder).parts):
            yield ast.parse(path.read_bytes())


def members_of(definition: ast.ClassDef) -> Iterator[str]:
    for statement in definition.body:
        if isinstance(statement, ast.FunctionDef):
            yield statement.name
        for target in getattr(statement, "targets", [getattr(statement, "target", None)]):
            if isinstance(target, ast.Name) and not isinstance(statement, ast.For):
                yield target.id


def defined_by_recipes(trees: Iterable[ast.Module]) -> Iterator[str]:
    for tree in trees:
        for definition in (each for each in tree.body if isinstance(each, ast.ClassDef)):
            yield from members_of(definition)
            for statement in definition.body:
                if not isinstance(statement, ast.FunctionDef):
                    yield from directive_keywords(statement)


def directive_keywords(statement: ast.AST) -> Iterator[str]:
    for call in ast.walk(statement):
        if isinstance(call, ast.Call) and getattr(call.func, "id", None) in DIRECTIVES:
            yield from (f"{keyword.arg}=" for keyword in call.keywords if keyword.arg)


def is_recipe(node: ast.AST) -> bool:
    return bool(RECIPE.search(getattr(node, "id", None) or getattr(node, "attr", "")))


def read_by_spack(trees: Iterable[ast.Module]) -> Iterator[str]:
    for node in (node for tree in trees for node in ast.walk(tree)):
        if isinstance(node, ast.ClassDef) and BASE_CLASS.search(node.name):
            yield from members_of(node)
            yield from read_anywhere([node])
        elif isinstance(node, ast.Attribute) and is_recipe(node.value):
            yield node.attr
        elif isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("getattr", "hasattr"):
            yield from read_anywhere(node.args[1:2])


def read_anywhere(trees: Iterable[ast.AST]) -> Set[str]:
    names = set()
    for node in (node for tree in trees for node in ast.walk(tree)):
        if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Load):
            names.add(node.attr)
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            names.add(node.value)
    return names


def main(spack: pathlib.Path, repository: pathlib.Path) -> None:
    host = list(trees_in(HOST))
    known = read_anywhere(host)
    parameters = {node.arg for tree in host for node in ast.walk(tree) if isinstance(node, ast.arg)}
    known |= {f"{name}=" for name in known | parameters}
    wanted = set(read_by_spack(trees_in(spack / "lib/spack/spack")))
    for name in sorted(set(defined_by_recipes(trees_in(repository))) - known):
        if name.endswith("=") or (name in wanted and not name.startswith("__")):
            print(name)


main(*map(pathlib.Path, sys.argv[1:]))
