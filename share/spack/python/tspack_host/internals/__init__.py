"""Spack's own modules, which recipes import although `spack.package` is all that is promised."""
