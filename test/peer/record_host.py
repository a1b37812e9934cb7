"""tspack's host with the recorder in it. It takes the place of the interpreter's `host.py`."""

import functools
import os
import sys
from typing import Any

*_, host, cache = sys.argv
sys.dont_write_bytecode = True
sys.path[:0] = [os.path.dirname(host), os.path.dirname(__file__)]

from tspack_host.bytecode import cache_bytecode  # noqa: E402

cache_bytecode(os.path.dirname(host), cache)

import recorder  # noqa: E402
import spack.package  # noqa: E402
from tspack_host.server import serve  # noqa: E402
from tspack_host.tasks import phases, session  # noqa: E402

load_ahead = session.load_ahead
open_session, run_phase = session.Session.__init__, session.Session.run_phase


def open_recorded(self: Any, nodes: Any, variables: Any, build: Any) -> None:
    open_session(self, nodes, variables, build)
    if build:
        recorder.intercept(build["stageDirectory"])


def run_recorded(self: Any, node: str, phase: str, variables: Any, archives: Any) -> None:
    package = self._prepared(node)
    if not self._has_started:
        recorder.note_addresses(package)
        self._start(package, variables, archives)
        recorder.run_step("stage", lambda: self.after_unpacking(node, archives))
    recorder.run_step(phase, lambda: run_phase(self, node, phase, variables, archives))
    names = package.builder.phases
    if phase == ["patch", *names][-1]:
        again = {name: functools.partial(phases.run_phase, package, name) for name in names}
        recorder.run_other_code(package, spack.package, again)
        recorder.save(os.path.join(package.stage.path, "events.json"))


recorder.prepare(spack.package)
vars(phases).update(_archive_files=lambda package: None, _record_arguments=lambda package: None)
# Most roots come only once, and each module makes the forks slower.
vars(session).update(load_ahead=lambda nodes: load_ahead(nodes[1:]))
setattr(session.Session, "__init__", open_recorded)
setattr(session.Session, "run_phase", run_recorded)
serve()
