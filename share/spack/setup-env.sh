# Shell support for sh, dash, bash and zsh:  . share/spack/setup-env.sh
#
# Defines `tspack` and `spack` as functions, so that `load`, `unload` and `cd` can change this
# shell. Sourcing it starts no Node process and writes no file.

if [ -n "${BASH_VERSION:-}" ]; then
    eval '_tspack_file=${BASH_SOURCE[0]}'
elif [ -n "${ZSH_VERSION:-}" ]; then
    eval '_tspack_file=${(%):-%x}'
else
    # A POSIX shell does not say which file it is reading, but it has that file open.
    _tspack_file=
    if [ -r /proc/self/stat ]; then
        read -r _tspack_pid _tspack_rest </proc/self/stat
        # BusyBox's readlink takes one file at a time.
        _tspack_file=$(set +f; for _tspack_file in "/proc/$_tspack_pid/fd/"*; do command readlink "$_tspack_file" 2>/dev/null || :; done |
            command sed -n '\|/share/spack/setup-env\.sh$|h; ${x;p;}') || :
    fi
fi
if [ -n "$_tspack_file" ]; then
    _tspack_file=$(command readlink -f -- "$_tspack_file")
    TSPACK_ROOT=${_tspack_file%/share/spack/*}
fi
unset _tspack_file _tspack_pid _tspack_rest

if [ ! -f "${TSPACK_ROOT:-}/bin/tspack" ]; then
    echo "==> Error: Cannot tell where tspack is. Set TSPACK_ROOT to \$(tspack location -r), then source this file again." >&2
    return 1
fi

# Fixed now, so that loading another Node, or emptying PATH, cannot break tspack.
TSPACK_NODE=$(unset -f node 2>/dev/null; unalias node 2>/dev/null; command -v node) || TSPACK_NODE=node
[ ! -x "$TSPACK_ROOT/runtime/bin/node" ] || TSPACK_NODE=$TSPACK_ROOT/runtime/bin/node
export TSPACK_ROOT TSPACK_NODE

case ":$PATH:" in
    *":$TSPACK_ROOT/bin:"*) ;;
    *) export PATH="$TSPACK_ROOT/bin:$PATH" ;;
esac
# First, so that this shell's children run the same `spack` as it does.
case "$PATH:" in
    "$TSPACK_ROOT/share/spack/bin:"*) ;;
    *) export PATH="$TSPACK_ROOT/share/spack/bin:$PATH" ;;
esac

if [ -z "${SPACK_SKIP_MODULES+set}" ]; then
    _tspack_modules=$(MODULEPATH=${MODULEPATH:-} /bin/sh "$TSPACK_ROOT/share/spack/module-path.sh") || :
    [ -z "$_tspack_modules" ] || export MODULEPATH="$_tspack_modules"
    unset _tspack_modules
fi

unalias tspack spack spacktivate despacktivate 2>/dev/null || :

tspack() {
    for _tspack_word in "$@"; do
        case $_tspack_word in
            --) break ;;
            # The commands that may change this shell. They send the code for it to descriptor 3.
            load | unload | cd | env)
                unset _tspack_word
                {
                    eval "$(TSPACK_SHELL=sh TSPACK_SHELL_OUTPUT=3 \
                        "$TSPACK_NODE" "$TSPACK_ROOT/bin/tspack" "$@" 3>&1 1>&4 4>&- || echo "return $?")"
                } 4>&1
                return
                ;;
        esac
    done
    unset _tspack_word
    "$TSPACK_NODE" "$TSPACK_ROOT/bin/tspack" "$@"
}

spack() {
    case ${1:-} in
        -V | --version) "$TSPACK_ROOT/share/spack/bin/spack" "$@" ;;
        *) tspack "$@" ;;
    esac
}

spacktivate() {
    tspack env activate "$@"
}

despacktivate() {
    tspack env deactivate "$@"
}

if [ -n "${BASH_VERSION:-}" ]; then
    export -f tspack spack spacktivate despacktivate
    # Some builds of bash have no completion.
    ! command -v complete >/dev/null || . "$TSPACK_ROOT/share/spack/spack-completion.bash"
elif [ -n "${ZSH_VERSION:-}" ]; then
    emulate zsh -c '. "$TSPACK_ROOT/share/spack/spack-completion.zsh"'
fi
