# What differs on macOS: Apple's compiler, and the libraries that ship with the system.
packages:
  all:
    providers:
      c: [apple-clang, llvm, gcc]
      cxx: [apple-clang, llvm, gcc]
      elf: [libelf]
      fortran: [gcc]
      fuse: [macfuse]
      gl: [apple-gl]
      glu: [apple-glu]
      unwind: [apple-libunwind]
      uuid: [apple-libuuid]
  apple-clang:
    buildable: false
  apple-gl:
    buildable: false
    externals:
      - spec: apple-gl@4.1.0
        prefix: /Library/Developer/CommandLineTools/SDKs/MacOSX.sdk
  apple-glu:
    buildable: false
    externals:
      - spec: apple-glu@1.3.0
        prefix: /Library/Developer/CommandLineTools/SDKs/MacOSX.sdk
  apple-libunwind:
    buildable: false
    externals:
      - spec: apple-libunwind@35.3
        prefix: /usr
  apple-libuuid:
    buildable: false
    externals:
      - spec: apple-libuuid@1353.100.2
        prefix: /Library/Developer/CommandLineTools/SDKs/MacOSX.sdk
  c:
    prefer:
      - apple-clang
  cxx:
    prefer:
      - apple-clang
  fortran:
    prefer:
      - gcc
