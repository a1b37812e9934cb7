"""The Python recipe host. `spack.package` is its face; see docs/python-recipes.md."""
