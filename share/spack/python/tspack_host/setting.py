"""What tspack has said about the work at hand. Recipes reach it through plain functions."""

import os
from typing import Optional


class Setting:
    def __init__(self) -> None:
        #: Whether output goes to a build or test log, where commands should be shown.
        self.has_log = False
        self.jobs = os.cpu_count() or 1
        self.sbang: Optional[str] = None


setting = Setting()
