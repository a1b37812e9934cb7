"""Parallel builds."""

import os
import re
from typing import Any, Optional

from ..setting import setting
from .executable import Executable


def join_jobserver() -> None:
    """MAKEFLAGS names descriptors that this process was started without, so it opens its own."""
    pipe, flags = os.environ.get("TSPACK_JOBSERVER"), os.environ.get("MAKEFLAGS", "")
    descriptors = re.compile(r"(?<==)3,4\b")
    if pipe and descriptors.search(flags):
        ends = [os.open(pipe, os.O_RDWR) for _ in range(2)]
        for end in ends:
            os.set_inheritable(end, True)
        os.environ["MAKEFLAGS"] = descriptors.sub("{},{}".format(*ends), flags)


def determine_number_of_jobs(*, parallel: bool = False, max_cpus: Optional[int] = None) -> int:
    return min(setting.jobs, max_cpus or setting.jobs) if parallel else 1


def get_effective_jobs(
    jobs: int, parallel: bool = True, supports_jobserver: bool = False
) -> Optional[int]:
    """The number to pass as -j, or None to leave that to the jobserver."""
    switched_off = os.environ.get("SPACK_NO_PARALLEL_MAKE", "").lower() in ("1", "true")
    if switched_off or not parallel or jobs < 2:
        return 1
    return None if supports_jobserver and "--jobserver" in os.environ.get("MAKEFLAGS", "") else jobs


class MakeExecutable(Executable):
    """A program that takes -j."""

    def __init__(self, name: object, jobs: int, supports_jobserver: bool = True) -> None:
        super().__init__(name)
        self.jobs = jobs
        self.supports_jobserver = supports_jobserver

    def _joins_jobserver(self) -> bool:
        """ninja takes only a named pipe. Given descriptors, it would start a job for every core."""
        is_named = "--jobserver-auth=fifo:" in os.environ.get("MAKEFLAGS", "")
        return self.supports_jobserver and (is_named or self.name != "ninja")

    def __call__(self, *args: object, **options: Any) -> Optional[str]:
        """Also takes `parallel`, and `jobs_env`: a variable to hold the number of jobs."""
        parallel = options.pop("parallel", True)
        variable = options.pop("jobs_env", None)
        shared = options.pop("jobs_env_supports_jobserver", False)
        for_variable = get_effective_jobs(self.jobs, parallel, shared)
        if variable and for_variable:
            options["extra_env"] = {**options.get("extra_env", {}), variable: str(for_variable)}
        jobs = get_effective_jobs(self.jobs, parallel, self._joins_jobserver())
        return super().__call__(*([f"-j{jobs}"] if jobs else []), *args, **options)
