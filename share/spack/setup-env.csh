# Shell support for tcsh (also when installed as csh):  source share/spack/setup-env.csh
#
# Defines `tspack` and `spack` as aliases, so that `load`, `unload` and `cd` can change this
# shell. Sourcing it starts no Node process and writes no file.

# The shell does not say which file it is reading, but it has that file open.
set _tspack_root = ""
if ( -d /proc/$$/fd ) then
    set _tspack_root = "`\find /proc/$$/fd -ignore_readdir_race -lname '*/share/spack/setup-env.csh' -printf %l -quit`"
    set _tspack_root = "$_tspack_root:h:h:h"
endif
if ( "$_tspack_root" != "" && -f "$_tspack_root/bin/tspack" ) setenv TSPACK_ROOT "$_tspack_root"
unset _tspack_root

if ( ! $?TSPACK_ROOT ) then
    sh -c 'echo "==> Error: Cannot tell where tspack is. Set TSPACK_ROOT to what tspack location -r prints, then source this file again." >&2'
    exit 1
endif

# Fixed now, so that loading another Node, or emptying PATH, cannot break tspack.
setenv TSPACK_NODE "`sh -c 'command -v node || echo node'`"
if ( -x "${TSPACK_ROOT}/runtime/bin/node" ) setenv TSPACK_NODE "${TSPACK_ROOT}/runtime/bin/node"

if ( ":${PATH}:" !~ *":${TSPACK_ROOT}/bin:"* ) setenv PATH "${TSPACK_ROOT}/bin:${PATH}"
# First, so that this shell's children run the same `spack` as it does.
if ( "${PATH}:" !~ "${TSPACK_ROOT}/share/spack/bin:"* ) setenv PATH "${TSPACK_ROOT}/share/spack/bin:${PATH}"

if ( ! $?SPACK_SKIP_MODULES ) then
    set _tspack_modules = "`/bin/sh -c '. "\"\$"TSPACK_ROOT/share/spack/module-path.sh"\""'`"
    if ( "$_tspack_modules" != "" ) setenv MODULEPATH "$_tspack_modules"
    unset _tspack_modules
endif

# One simple command, so that redirections, pipes and && treat it as they would a program.
alias tspack 'source "$TSPACK_ROOT/share/spack/dispatch.csh" tspack'
alias spack 'source "$TSPACK_ROOT/share/spack/dispatch.csh" spack'
alias spacktivate 'tspack env activate'
alias despacktivate 'tspack env deactivate'
