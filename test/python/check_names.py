"""Usage: check_names.py REPOSITORY...

Reads recipes without running them, and prints each global name, import from Spack and attribute of
a spec, version, package and so on that they use and that nothing defines.
"""
import ast
import builtins
import importlib
import pathlib
import symtable
import sys

sys.dont_write_bytecode = True
sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[2] / "share/spack/python"))

import spack.package as api  # noqa: E402
from tspack_host.old_modules import provide_old_modules  # noqa: E402

HOST = pathlib.Path(sys.path[0]) / "tspack_host"
#: How recipes spell an object, and the files of the host that define its attributes.
RECEIVERS = {
    ("spec", "dependent_spec"): ["model/spec.py", "model/concrete_spec.py"],
    ("self", "pkg", "package", "builder", "cls"): ["recipe/*.py"],
    ("version",): ["model/version.py"],
    ("target", "family", "architecture"): ["model/target.py"],
    ("stage",): ["recipe/stage.py"],
    ("libs", "headers"): ["tools/file_lists.py"],
    ("env",): ["tools/environment.py"],
    ("tty",): ["tools/tty.py"],
    ("test_suite", "tester"): ["tools/testing.py"],
    ("command",): ["tools/executable.py"],
}
# The same spellings also stand for plain strings, lists and dictionaries.
PLAIN = {name for kind in (str, list, dict, set) for name in dir(kind)}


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


def spelling(node):
    if isinstance(node, ast.Subscript):
        return "spec" if spelling(node.value) == "spec" else None
    return getattr(node, "attr", getattr(node, "id", None))


def global_names(table):
    yield from (s.get_name() for s in table.get_symbols() if s.is_referenced() and s.is_global())
    for child in table.get_children():
        yield from global_names(child)


def missing_imports(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            wanted = [(node.module or "", alias.name) for alias in node.names]
        else:
            wanted = [(a.name, "*") for a in node.names] if isinstance(node, ast.Import) else []
        for module, name in wanted:
            if module.split(".")[0] in ("spack", "llnl") and not module.startswith("spack.pkg."):
                try:
                    found = importlib.import_module(module)
                except ImportError:
                    found = None
                if found is None or (name != "*" and not hasattr(found, name)):
                    yield f"import {module}.{name}"


def main(roots):
    provide_old_modules()
    sources = {path: path.read_text() for root in roots for path in pathlib.Path(root).rglob("*.py")}
    sources = {p: text for p, text in sources.items() if "spack" in text and "test" not in p.parts}
    trees = {path: ast.parse(text) for path, text in sources.items()}
    anywhere = {name for tree in trees.values() for name in defined_in(tree)} | PLAIN
    attributes = {
        word: {n for p in patterns for f in HOST.glob(p) for n in defined_in(ast.parse(f.read_text()))}
        for words, patterns in RECEIVERS.items()
        for word in words
    }
    standard = ast.parse((HOST / "recipe/module_globals.py").read_text())
    known = {key.value for n in ast.walk(standard) if isinstance(n, ast.Dict) for key in n.keys if key}
    known |= {*api.__all__, *dir(builtins), "__file__", "__qualname__"}
    known |= {name for tree in trees.values() for name in given_to_dependents(tree)}

    for path, tree in trees.items():
        table = symtable.symtable(sources[path], str(path), "exec")
        own = {s.get_name() for s in table.get_symbols() if s.is_assigned() or s.is_imported()}
        faults = {*missing_imports(tree), *(set(global_names(table)) - own - known)}
        for node in ast.walk(tree):
            receiver = spelling(node.value) if isinstance(node, ast.Attribute) else None
            if receiver in attributes and node.attr not in attributes[receiver]:
                # Recipes give each other attributes, but only on packages and specs.
                shared = anywhere if receiver in (*list(RECEIVERS)[0], *list(RECEIVERS)[1]) else PLAIN
                faults |= {f"{receiver}.{node.attr}"} if node.attr not in shared else set()
        for fault in sorted(faults):
            print(f"{path.parent.name}: {fault}")


if __name__ == "__main__":
    main(sys.argv[1:])
