# Copies of source archives only: no binary is fetched until you add a build cache yourself.
mirrors:
  spack-public:
    url: https://mirror.spack.io
    binary: false
