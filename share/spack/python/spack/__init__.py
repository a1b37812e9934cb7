"""The oldest recipes begin with `from spack import *`."""
import sys

from tspack_host.internals.modules import LazyParent

from .package import *  # noqa: F401, F403
from .package import __all__  # noqa: F401

#: The newest package API and the release of Spack whose behaviour the host follows.
package_api_version = (2, 5)
spack_version_info = (1, 3, 0)
spack_version = ".".join(map(str, spack_version_info))

sys.modules[__name__].__class__ = LazyParent
