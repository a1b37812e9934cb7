modules:
  # A folder that a prefix has goes into these variables, for `load` and views as well as modules.
  prefix_inspections:
    ./bin: [PATH]
    ./man: [MANPATH]
    ./share/man: [MANPATH]
    ./share/aclocal: [ACLOCAL_PATH]
    ./lib/pkgconfig: [PKG_CONFIG_PATH]
    ./lib64/pkgconfig: [PKG_CONFIG_PATH]
    ./share/pkgconfig: [PKG_CONFIG_PATH]
    ./: [CMAKE_PREFIX_PATH]

  default:
    # No module files are written until tcl or lmod is listed here.
    enable: []
    roots:
      tcl: $spack/share/spack/modules
      lmod: $spack/share/spack/lmod
    tcl:
      all:
        autoload: direct
    lmod:
      all:
        autoload: direct
      hierarchy: [mpi]
