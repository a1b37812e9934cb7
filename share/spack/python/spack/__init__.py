"""The root of Spack's modules, most of which tspack_host/internals provides."""

import sys

from tspack_host.internals.modules import LazyParent

#: The oldest recipes begin with `from spack import *`, and have the API already. It must not give
#: them the module `spack.version` in place of the directive.
__all__ = ()

#: The newest package API and the release of Spack whose behaviour the host follows.
package_api_version = (2, 5)
spack_version_info = (1, 3, 0)
spack_version = ".".join(map(str, spack_version_info))

sys.modules[__name__].__class__ = LazyParent
