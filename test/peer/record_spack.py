"""For `spack python`: reads a graph and a stage from each line, and records the build of the root.

It answers each with a line, once the stage holds events.json.
"""

import contextlib
import json
import os
import sys
from typing import Any, List

sys.dont_write_bytecode = True
sys.path.insert(0, os.environ.pop("RECORDER_FOLDER"))

import recorder  # noqa: E402
import spack.build_environment  # noqa: E402
import spack.builder  # noqa: E402
import spack.compilers.libraries  # noqa: E402
import spack.config  # noqa: E402
import spack.multimethod  # noqa: E402
import spack.package  # noqa: E402
import spack.package_base  # noqa: E402
import spack.repo  # noqa: E402
import spack.spec  # noqa: E402
import spack.stage  # noqa: E402
import spack.store  # noqa: E402
import spack.url  # noqa: E402


def note_sources(package: Any) -> None:
    for stage in package.stage:
        fetcher, layout = stage.default_fetcher, stage.mirror_layout
        if not getattr(fetcher, "url", None):
            continue
        fetcher.stage = stage  # As fetching would leave it.
        keys = ("commit", "tag", "branch", "revision", "date")
        revision = [getattr(fetcher, key, None) for key in keys]
        pinned = getattr(fetcher, "digest", None) or next(filter(None, revision), None)
        is_plain = not getattr(fetcher, "expand_archive", True) and "-patch-" not in stage.name
        name = os.path.basename(stage.save_filename) if is_plain else None
        path = os.path.normpath(layout.path)
        recorder.note("source", fetcher.url, pinned, path, layout.alias, name)
    for resource in package._get_needed_resources():
        recorder.note("resource", resource.destination, resource.placement)
    for patch in package.spec.patches:
        recorder.note("patch", patch.sha256, patch.level, patch.working_dir, patch.reverse)


def resource_folder(package: Any, resource: Any) -> str:
    """The name that tspack gives it."""
    index = [each is resource for each in package._get_needed_resources()].index(True)
    return f"{spack.stage.compute_stage_name(package.spec)}/resource-{index}"


def archive_of(stage: Any) -> Any:
    """Where the download would lie."""
    fetcher = stage.default_fetcher
    if not hasattr(fetcher, "expand_archive"):
        return None
    folder = stage.path if fetcher.expand_archive else stage.source_path
    return os.path.join(folder, os.path.basename(stage.save_filename))


def edit_sources(package: Any) -> None:
    try:
        if callable(getattr(package, "patch", None)):
            with spack.package.working_dir(package.stage.source_path):
                package.patch()
    except spack.multimethod.NoSuchMethodError:
        pass


def order_dependents(hashes: List[str]) -> None:
    """Spack lists them as it read them, which differs between a solve and a lockfile."""
    places = {each: place for place, each in enumerate(hashes)}
    dependents = spack.spec.Spec.dependents
    spack.spec.Spec.dependents = lambda *args, **options: sorted(
        dependents(*args, **options), key=lambda node: places.get(node.dag_hash(), 0)
    )


def record(package: Any, stage: str) -> None:
    recorder.intercept(stage)
    note_sources(package)
    spack.build_environment.setup_package(package, dirty=False)
    recorder.note_addresses(package)
    os.chdir(package.stage.source_path)
    recorder.run_step("stage", package.do_stage)
    recorder.run_step("patch", lambda: edit_sources(package))
    phases = {phase.name: phase.execute for phase in spack.builder.create(package)}
    for name, phase in phases.items():
        recorder.run_step(name, phase)
    recorder.run_other_code(package, spack.package, phases)


def warm_up() -> None:
    """Fills the caches that each fork would otherwise fill for itself."""
    spack.repo.PATH.provider_index, spack.repo.PATH.get_patch_index(allow_stale=False)
    spack.config.get("mirrors"), spack.config.get("modules"), spack.config.get("packages")
    with contextlib.suppress(spack.url.UndetectableVersionError):
        spack.url.parse_version("file:///matches/no/pattern.tar.gz")
    spack.url.parse_name_and_version("file:///name-1.0.tar.gz")


def serve() -> None:
    recorder.prepare(spack.package)
    spack.build_environment.symlink = os.symlink
    # As in tspack, a stand-in whose libraries or headers cannot be found just adds no folders.
    vars(spack.build_environment).update(NoLibrariesError=Exception, NoHeadersError=Exception)
    base = spack.package_base.PackageBase
    spack.stage.Stage.archive_file = property(archive_of)
    # Spack skips a builder's callbacks that wait for this, since only packages have it.
    spack.builder.BaseBuilder.run_tests = property(lambda self: self.pkg.run_tests)
    base._resource_stage = resource_folder
    base.do_fetch = lambda self, mirror_only=False: None
    base.do_stage = lambda self, mirror_only=False: self.do_fetch(mirror_only)
    spack.store.STORE.db.read_transaction = contextlib.ExitStack
    warm_up()
    for line in sys.stdin:
        graph, stage, order = json.loads(line)
        root = spack.spec.Spec.from_dict(graph)
        for node in root.traverse():
            # Most roots come only once, and each module makes the forks slower.
            if node is not root:
                # Directives run when they are first read.
                spack.repo.PATH.get_pkg_class(node.name).extendees
            node.set_prefix(node.external_path or spack.store.STORE.layout.path_for_spec(node))
        # Spack runs the compiler for this once, and remembers the answer.
        spack.compilers.libraries.dynamic_linker_filter_for(root)
        if os.fork() == 0:
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
            os.dup2(1, 2)
            order_dependents(order)
            try:
                record(root.package, stage)
            except (Exception, SystemExit) as error:
                recorder.note("refusal", f"{type(error).__name__}: {error}")
            recorder.save(os.path.join(stage, "events.json"))
            os._exit(0)
        os.wait()
        print(flush=True)


serve()
