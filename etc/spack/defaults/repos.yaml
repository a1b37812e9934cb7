# The earlier of two repositories wins. The bundled ones, core and examples, always come last.
repos:
  builtin:
    git: https://github.com/spack/spack-packages.git
