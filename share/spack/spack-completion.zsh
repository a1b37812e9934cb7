# Completion of tspack and spack for zsh. setup-env.sh loads it.

_tspack() {
    # setup-env.sh defines this under zsh's default options, and _describe needs those of completion.
    setopt localoptions $_comp_options
    local line="${words[1,CURRENT-1]} $PREFIX" entry text
    local -a entries whole open
    [[ $service != spacktivate ]] || line="tspack env activate ${line#* }"
    entries=(${(f)"$(tspack complete -- "$line" 2>/dev/null </dev/null)"})
    if [[ $entries[1] == :files ]]; then
        compset -P '--*='
        _files
        return
    fi
    for entry in $entries; do
        text=${entry%%$'\t'*}
        entry=${text//:/\\:}${${entry#*$'\t'}:+:${entry#*$'\t'}}
        if [[ $text == *[=:] ]]; then open+=("$entry"); else whole+=("$entry"); fi
    done
    _describe tspack whole -Q -- open -Q -S ''
}

_tspack_register() {
    (( $+functions[compdef] )) || return 0
    compdef _tspack tspack spack spacktivate
    precmd_functions=(${precmd_functions:#_tspack_register})
}

# A start-up file may run compinit after this, so try again before each prompt until it has.
typeset -ga precmd_functions
precmd_functions=(${precmd_functions:#_tspack_register} _tspack_register)
_tspack_register
