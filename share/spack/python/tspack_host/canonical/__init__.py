"""The canonical text of a recipe, which Spack's `package_hash` is a digest of.

The text is a file format: `spack pkg source --canonical` prints it, and one character of
difference gives a package another hash. It is the same under every version of Python, which is
why neither `ast.unparse` nor a string's `repr` can be used.
"""
