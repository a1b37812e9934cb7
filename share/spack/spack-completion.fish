# Completion of tspack and spack for fish. setup-env.fish loads it.

function __tspack_complete
    set -l line (commandline --current-process --cut-at-cursor | string join ' ')
    set line (string replace -r '^\s*spacktivate ' 'tspack env activate ' -- "$line")
    set -l entries (tspack complete -- "$line" 2>/dev/null </dev/null)
    if test "$entries[1]" = :files
        __fish_complete_path (commandline --current-token --cut-at-cursor)
    else
        string join \n -- $entries
    end
end

complete -c tspack -c spack -c spacktivate --erase
complete -c tspack -c spack -c spacktivate --no-files --arguments '(__tspack_complete)'
