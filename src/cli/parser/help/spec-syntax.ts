import { paragraphs, table, type Row, type Screen } from "./layout.ts";

export const SPEC_SYNTAX: Readonly<Record<string, readonly Row[]>> = {
  Versions: [
    ["hdf5@1.14", "1.14 or any 1.14.x"],
    ["hdf5@=1.14.6", "Exactly this one"],
    ["hdf5@1.12:1.14", "A range, both ends included; either may be left out"],
    ["hdf5@1.10,1.14:", "Any item of the list"],
  ],
  Variants: [
    ["hdf5+mpi~fortran", "One on, one off"],
    ["hdf5 api=v112", "With this value"],
    ["zstd libs=shared,static", "With at least these values; := for no others"],
    ["hdf5++shared", "For the dependencies too; likewise ~~ and =="],
  ],
  "Compilers and machines": [
    ["hdf5 %gcc@13", "Built with this compiler, or with any other direct dependency"],
    ["hdf5 %c,cxx=llvm", "With this compiler for these languages"],
    ['hdf5 cflags="-O3 -g"', "Also cxxflags, fflags, cppflags, ldflags and ldlibs"],
    ["hdf5 target=zen3", "Also os= and platform=, or all three as arch=linux-rhel9-zen3"],
  ],
  Dependencies: [
    ["hdf5 ^mpich@4", "With this anywhere below it; what follows ^ is about the dependency"],
    ["hdf5 ^mpi=openmpi", "With this provider of a virtual package"],
  ],
  "Exact graphs": [
    ["/5xq2kfa", "The installed package whose hash starts so"],
    ["./hdf5.json", "The graph that `tspack spec --json` wrote"],
  ],
};

export function specSyntaxHelp(screen: Screen): Promise<string> {
  return paragraphs(
    "A spec is a package's name and what you ask of it. The solver decides the rest.",
    ...Object.entries(SPEC_SYNTAX).map(([title, rows]) => table(title, rows, screen)),
  );
}
