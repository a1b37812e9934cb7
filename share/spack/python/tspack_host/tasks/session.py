"""Recipe code at work on solved graphs: a RecipeSession of src/recipe/behaviour.ts."""

import contextlib
import os
from typing import TYPE_CHECKING, Any, Dict, List, Optional

from ..errors import InstallError
from ..model.concrete_spec import ConcreteSpec, Graph, Query
from ..model.spec import FLAG_NAMES
from ..recipe.binding import bind
from ..recipe.foreign import ForeignPackage
from ..recipe.module_globals import ModuleChangePropagator, ModuleGlobals
from ..recipe.package_base import PackageBase, load_recipe
from ..recipe.stage import Stage
from ..recipe.viewable import View
from ..setting import setting
from ..tools.environment import EnvironmentModifications, replace_variables
from ..tools.jobs import join_jobserver
from . import phases, sources, standalone_tests

if TYPE_CHECKING:
    from .watch import Watch

Json = Dict[str, Any]


def load_ahead(nodes: List[Json]) -> None:
    """Imports recipes once for all the builds that follow. Faults are reported on real use."""
    for node in nodes:
        if "recipe" in node:
            with contextlib.suppress(Exception, SystemExit):
                load_recipe(node["name"], node["recipe"])


class Session:
    """Each public method is a request, whose first argument is the hash of a node."""

    def __init__(self, nodes: List[Json], variables: Dict[str, str], build: Optional[Json]) -> None:
        self.graph = Graph(nodes, self._make_package)
        self._spec_members = {key for spec in self.graph.nodes.values() for key in vars(spec)}
        self._build = build or {}
        self._globals = ModuleGlobals()
        self._build_system_flags: Dict[str, List[str]] = {name: [] for name in FLAG_NAMES}
        self._has_started = False
        self._watch: Optional["Watch"] = None
        self._first_variables = variables
        replace_variables(variables)
        if build is not None:
            setting.has_log, setting.jobs, setting.sbang = True, build["jobs"], build.get("sbang")

    def watch_reads(self) -> None:
        from .watch import Watch

        self._watch = Watch(list(self.graph.nodes.values()))
        self.graph.on_package_use = self._watch.note_use

    def report_reads(self) -> Optional[Json]:
        return self._watch.report() if self._watch else None

    def call_and_report(self, name: str, *arguments: object) -> Json:
        """Saves a round trip, which takes longer than most hooks do."""
        return {"result": getattr(self, name)(*arguments), "reads": self.report_reads()}

    def _make_package(self, spec: ConcreteSpec) -> PackageBase:
        path = spec.recipe_path
        recipe = load_recipe(spec.name, path) if path else ForeignPackage
        # The session is a fork, so the class is as it was for the next one.
        for name, value in spec.configured_attributes.items() if path else ():
            setattr(recipe, name, value)
        package = bind(recipe, spec)
        if spec.dag_hash() == self._build.get("hash"):
            package._use_stage(self._build["stageDirectory"], self._build["sourceDirectory"])
            package.run_tests = self._build["runTests"]
        else:
            # Hooks that run outside a build may still mention its folders.
            nowhere = os.path.join(os.sep, "nonexistent", spec.name)
            package.stage = Stage(nowhere, os.path.join(nowhere, "spack-src"))
        return package

    def _package(self, node: str) -> PackageBase:
        package: PackageBase = self.graph.nodes[node].package
        return package

    def _prepared(self, node: str) -> PackageBase:
        """The package, with the globals that its code may use."""
        if self._build:
            self._globals.prepare(self.graph.nodes[self._build["hash"]], "build")
        spec = self.graph.nodes[node]
        if self._watch is None:
            self._globals.prepare(spec)
        else:
            for giver_of_globals in spec.dependencies(deptype=("link", "run")):
                self._watch.note_use(giver_of_globals)
            with self._watch.preparing():
                self._globals.prepare(spec)
        return self._package(node)

    def sources(self, node: str) -> Json:
        return sources.source_plan(self._package(node))

    def possible_sources(self, node: str) -> Json:
        return sources.possible_sources(self._package(node))

    def environment(self, node: str, kind: str, dependent: Optional[str]) -> List[Dict[str, str]]:
        package, changes = self._prepared(node), EnvironmentModifications()
        arguments = [] if dependent is None else [self.graph.nodes[dependent]]
        {
            "run": package.setup_run_environment,
            "dependentRun": package.setup_dependent_run_environment,
            "build": package.builder.setup_build_environment,
            "dependentBuild": package.builder.setup_dependent_build_environment,
        }[kind](changes, *arguments)
        return changes.to_json()

    def _queried(self, node: str, query: Json) -> ConcreteSpec:
        spec, virtual = self._prepared(node).spec, query.get("virtual")
        asked = Query(virtual or spec.name, query.get("parameters", []), virtual is not None)
        return spec.queried(asked, spec)

    def libs(self, node: str, query: Json) -> List[str]:
        return list(self._queried(node, query).libs)

    def headers(self, node: str, query: Json) -> Json:
        headers = self._queried(node, query).headers
        return {"files": list(headers), "directories": headers.directories}

    def attributes(self, node: str) -> Dict[str, str]:
        """What the recipe attaches to its spec for dependents, as MPI providers do `mpicc`."""
        package = self._prepared(node)
        dependent = self.graph.nodes[self._build.get("hash", node)]
        package.setup_dependent_package(ModuleChangePropagator(dependent.package), dependent)
        members = vars(package.spec).items()
        return {k: v for k, v in members if k not in self._spec_members and isinstance(v, str)}

    def route_flags(self, node: str, name: str, flags: List[str]) -> Json:
        routes = self._prepared(node).flag_handler(name, list(flags))
        handled, environment, build_system = (list(route or ()) for route in routes)
        # Handlers add text such as "-L/lib -lm". Only a flag of the spec can hold a quoted space.
        injected = [word for one in handled for word in ([one] if one in flags else one.split())]
        self._build_system_flags[name] = build_system
        return {"injected": injected, "environment": environment, "buildSystem": build_system}

    def wrapper_settings(self, node: str) -> Json:
        package = self._package(node)
        transitive = bool(package.transitive_rpaths)
        return {"keepWerror": package.keep_werror, "transitiveRpaths": transitive}

    def compiler(self, node: str, language: str) -> Json:
        package: Any = self._package(node)
        name_in_archspec = getattr(package, "archspec_name", None)
        return {
            "program": getattr(package, "cc" if language == "c" else language, None),
            "wrapperLink": getattr(package, "compiler_wrapper_link_paths", {}).get(language),
            "linkerArgument": getattr(package, "linker_arg", None),
            "rpathArgument": getattr(package, "rpath_arg", None),
            "verboseFlags": getattr(package, "verbose_flags", "-v").split(),
            "runtimeLibraries": getattr(package, "implicit_rpath_libs", None),
            "targetName": name_in_archspec and name_in_archspec(),
        }

    def external_prefix(self, node: str) -> Optional[str]:
        return getattr(self._package(node), "external_prefix", None)

    def license(self, node: str) -> Optional[Json]:
        package = self._package(node)
        if not package.license_required:
            return None
        return {
            "files": package.license_files,
            "variables": package.license_vars,
            "comment": package.license_comment,
            "url": package.license_url or None,
        }

    def phases(self, node: str) -> List[str]:
        phases.check_variants(self._package(node))
        return list(self._package(node).builder.phases)

    def build_directory(self, node: str) -> str:
        package = self._package(node)
        folder = getattr(package.builder, "build_directory", "")
        return os.path.normpath(os.path.join(package.stage.source_path, folder))

    def build_arguments(self, node: str) -> Optional[List[str]]:
        return phases.build_arguments(self._prepared(node))

    def _start(self, package: PackageBase, variables: Dict[str, str], archives: Json) -> None:
        """Later phases keep the environment and the working directory that earlier ones leave."""
        self._has_started = True
        set_by_hooks = dict(os.environ.items() - self._first_variables.items())
        set_by_tspack = dict(variables.items() - self._first_variables.items())
        replace_variables({**variables, **set_by_hooks, **set_by_tspack})
        join_jobserver()
        sources.note_archives(package, archives)
        package.flags_to_build_system_args(self._build_system_flags)
        os.makedirs(package.stage.source_path, exist_ok=True)
        os.chdir(package.stage.source_path)

    def after_unpacking(self, node: str, archives: Json) -> None:
        package = self._package(node)
        sources.note_archives(package, archives)
        package.do_stage()

    def after_binary_install(self, node: str) -> None:
        getattr(self._package(node), "_post_buildcache_install_hook")()

    def run_phase(self, node: str, phase: str, variables: Dict[str, str], archives: Json) -> None:
        if not self._build:
            raise InstallError("Phases run only in a session that was opened for a build")
        package = self._prepared(node)
        if not self._has_started:
            self._start(package, variables, archives)
        if phase == "patch":
            phases.edit_sources(package)
            os.chdir(package.stage.source_path)
        else:
            phases.run_phase(package, phase)

    def add_to_view(self, node: str, view: Json, files: Dict[str, str]) -> Dict[str, str]:
        links = View(view["root"], view["linkType"], view["projections"])
        merge_map = {source: target for target, source in files.items()}
        self._package(node).add_files_to_view(links, merge_map)
        return links.links

    def tests(self, node: str) -> List[str]:
        return standalone_tests.test_names(self._package(node))

    def run_test(self, node: str, name: str, variables: Dict[str, str]) -> str:
        package = self._prepared(node)
        replace_variables(variables)
        return standalone_tests.run_test(package, name, self._build["stageDirectory"])
