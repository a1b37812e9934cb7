"""Usage: check_names.py REPOSITORY...

Reads recipes without running them, and prints what they use that nothing defines: global names,
imports from Spack, attributes of specs, versions and the like, and arguments of the host's calls.
"""

import ast
import builtins
import importlib
import inspect
import pathlib
import symtable
import sys

sys.dont_write_bytecode = True
sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[2] / "share/spack/python"))

import spack.package as api  # noqa: E402
from tspack_host.model.concrete_spec import ConcreteSpec  # noqa: E402
from tspack_host.internals.missing import Missing  # noqa: E402
from tspack_host.internals.modules import provide_internal_modules  # noqa: E402

HOST = pathlib.Path(sys.path[0]) / "tspack_host"
#: How recipes spell an object, and the files of the host that define its attributes.
RECEIVERS = {
    "spec dependent_spec": "model/*spec.py",
    "self pkg package builder cls": "recipe/*.py",
    "version": "model/version.py",
    "target family architecture": "model/target.py",
    "stage": "recipe/stage.py",
    "libs headers": "tools/file_lists.py",
    "env": "tools/environment.py",
    "tty": "tools/tty.py",
    "test_suite tester": "tools/testing.py",
    "command": "tools/executable.py",
}
#: Recipes give these attributes of their own, and use each other's.
OPEN = "spec dependent_spec self pkg package builder cls".split()
#: The same spellings also stand for plain strings, lists and dictionaries.
PLAIN = {name for kind in (str, list, dict, set) for name in dir(kind)}
CLASSES = {"spec": ConcreteSpec, "env": api.EnvironmentModifications, "version": api.Version}


def defined_in(tree):
    for node in ast.walk(tree):
        if isinstance(node, (ast.FunctionDef, ast.ClassDef)):
            yield node.name
        elif isinstance(getattr(node, "ctx", None), ast.Store):
            yield getattr(node, "attr", getattr(node, "id", None))
        elif isinstance(node, ast.Call) and getattr(node.func, "id", None) == "setattr":
            yield getattr(node.args[1], "value", None)


def given_to_dependents(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef) and node.name == "setup_dependent_package":
            yield from defined_in(node)
            # Some set a list of names in a loop.
            yield from (each.value for each in ast.walk(node) if isinstance(each, ast.Constant))


def standard_globals():
    tree = ast.parse((HOST / "recipe/module_globals.py").read_text())
    keys = [key for node in ast.walk(tree) if isinstance(node, ast.Dict) for key in node.keys]
    return {key.value for key in keys if key} | {"__file__", "__qualname__", *dir(builtins)}


def spelling(node):
    if isinstance(node, ast.Subscript):
        return "spec" if spelling(node.value) == "spec" else None
    return getattr(node, "attr", getattr(node, "id", None))


def global_names(table):
    yield from (s.get_name() for s in table.get_symbols() if s.is_referenced() and s.is_global())
    for child in table.get_children():
        yield from global_names(child)


def lacks(module, name):
    return not hasattr(module, name) or isinstance(getattr(module, name), Missing)


def missing_imports(node):
    wanted = [(alias.name, "*") for alias in node.names]
    if isinstance(node, ast.ImportFrom):
        wanted = [(node.module or "", alias.name) for alias in node.names]
    for module, name in wanted:
        if module.split(".")[0] in ("spack", "llnl") and not module.startswith("spack.pkg."):
            try:
                found = importlib.import_module(module)
            except ImportError:
                found = None
            if found is None or (name != "*" and lacks(found, name)):
                yield f"import {module}.{name}"


def wrong_arguments(call, shadowed):
    name, arguments = spelling(call.func), list(call.args)
    if isinstance(call.func, ast.Name) and name not in shadowed:
        function = getattr(api, name, None)
    elif isinstance(call.func, ast.Attribute) and name not in PLAIN:
        function = getattr(CLASSES.get(spelling(call.func.value)), name, None)
        arguments.append("self")
    else:
        return
    keywords = {keyword.arg: None for keyword in call.keywords}
    spread = None in keywords or any(isinstance(each, ast.Starred) for each in arguments)
    if "tspack_host" in getattr(function, "__module__", "") and not spread:
        try:
            inspect.signature(function).bind(*arguments, **keywords)
        except TypeError as error:
            yield f"{name}() {error}"
        except ValueError:
            pass  # A class that takes the arguments of a built-in one.


def faults_in(text, tree, known_globals, attributes):
    table = symtable.symtable(text, "recipe", "exec")
    own = {s.get_name() for s in table.get_symbols() if s.is_assigned() or s.is_imported()}
    yield from set(global_names(table)) - own - known_globals
    shadowed = {
        n.id for n in ast.walk(tree) if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)
    }
    for node in ast.walk(tree):
        if isinstance(node, (ast.Import, ast.ImportFrom)):
            yield from missing_imports(node)
        elif isinstance(node, ast.Call):
            yield from wrong_arguments(node, own | shadowed)
        elif isinstance(node, ast.Attribute) and spelling(node.value) in attributes:
            if node.attr not in attributes[spelling(node.value)]:
                yield f"{spelling(node.value)}.{node.attr}"


def main(roots):
    provide_internal_modules()
    paths = [p for root in roots for p in pathlib.Path(root).rglob("*.py") if "test" not in p.parts]
    texts = {path: path.read_text() for path in paths}
    # Indexing runs every line of a recipe that has no functions.
    texts = {path: text for path, text in texts.items() if "spack" in text and "def " in text}
    trees = {path: ast.parse(text) for path, text in texts.items()}
    in_recipes = {name for tree in trees.values() for name in defined_in(tree)}
    attributes = {}
    for words, pattern in RECEIVERS.items():
        in_host = {
            n for file in HOST.glob(pattern) for n in defined_in(ast.parse(file.read_text()))
        }
        for word in words.split():
            attributes[word] = in_host | PLAIN | (in_recipes if word in OPEN else set())
    known_globals = standard_globals() | set(api.__all__)
    known_globals |= {name for tree in trees.values() for name in given_to_dependents(tree)}

    for path, tree in trees.items():
        for fault in sorted(set(faults_in(texts[path], tree, known_globals, attributes))):
            print(f"{path.parent.name}: {fault}")


if __name__ == "__main__":
    main(sys.argv[1:])
