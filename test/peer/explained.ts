/** The recipes that differ for a reason that is no fault of tspack's, and the steps in which. */
const EXPLAINED: Record<string, RegExp> = {
  // Spack makes nonsense of the address: nvidia-ml-py7.352.0-7.7.352.052.0.tar.gz.
  "py-nvidia-ml-py3": /^(sources|addresses):/,
  // Two folders of one depth hold a libgcc.a, and Spack lists folders in the file system's order.
  gcc: /^libs:/,
  // It writes down the names of all SPACK_ variables, which come in another order.
  openloops: /^configure/,
  // It links to PETSc's sources, which tspack unpacks inside the current stage.
  pflare: /^edit/,
  // In Spack the test catches its own AttributeError, and then says that it found no MPI.
  strumpack: /^test_sparse_mpi:/,
};

/** A stand-in for a compiler cannot name its loader, by which Spack would leave this folder out. */
const LOADER_FOLDER = /^\$SPACK_RPATH_DIRS: Spack has \/lib\/x86_64-linux-gnu, tspack nothing$/;

export const isExplained = (recipe: string, difference: string): boolean =>
  LOADER_FOLDER.test(difference) || (EXPLAINED[recipe]?.test(difference) ?? false);
