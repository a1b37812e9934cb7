modules:
  prefix_inspections:
    ./lib: [DYLD_FALLBACK_LIBRARY_PATH]
    ./lib64: [DYLD_FALLBACK_LIBRARY_PATH]
