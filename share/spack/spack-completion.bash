# Completion of tspack and spack for bash. setup-env.sh loads it.

if [ -n "${ZSH_VERSION:-}" ]; then
    # With Spack this one file serves both shells, and start-up files may rely on that.
    eval '. "${${(%):-%x}:A:h}/spack-completion.zsh"'
    return
fi

_tspack_complete() {
    local line=${COMP_LINE:-} word=${2-${COMP_WORDS[COMP_CWORD]:-}} candidate program=tspack
    line=${line:0:${COMP_POINT:-${#line}}}
    [ -n "$line" ] || line="${COMP_WORDS[*]:0:COMP_CWORD} $word"
    [ "${1:-}" != spacktivate ] || line="tspack env activate ${line#*spacktivate }"
    case ${1:-} in */tspack) ! [ -x "$1" ] || program=$1 ;; esac

    COMPREPLY=()
    # bash takes = and : for the end of a word, and replaces only what follows them.
    while IFS=$'\t' read -r candidate _; do
        case $candidate in
            '') ;;
            :files) compopt -o default 2>/dev/null ;;
            *) COMPREPLY+=("$candidate") ;;
        esac
    done <<<"$("$program" complete --replacing="$word" -- "$line" 2>/dev/null </dev/null)"
    case ${COMPREPLY[0]:-} in *[=:]) compopt -o nospace 2>/dev/null ;; esac
    return 0
}

complete -F _tspack_complete tspack spack spacktivate
