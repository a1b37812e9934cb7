# Shell support for fish:  source share/spack/setup-env.fish
#
# Defines `tspack` and `spack` as functions, so that `load`, `unload` and `cd` can change this
# shell. Sourcing it starts no Node process and writes no file.

set -gx TSPACK_ROOT (builtin realpath (status filename) | string replace -r '/share/spack/[^/]*$' '')
# Fixed now, so that loading another Node, or emptying PATH, cannot break tspack.
set -gx TSPACK_NODE (command -s node; or echo node)
test -x $TSPACK_ROOT/runtime/bin/node; and set -gx TSPACK_NODE $TSPACK_ROOT/runtime/bin/node

contains -- $TSPACK_ROOT/bin $PATH; or set -gx PATH $TSPACK_ROOT/bin $PATH
# First, so that this shell's children run the same `spack` as it does.
test "$PATH[1]" = $TSPACK_ROOT/share/spack/bin; or set -gx PATH $TSPACK_ROOT/share/spack/bin $PATH

if not set -q SPACK_SKIP_MODULES
    set -l folders (/bin/sh $TSPACK_ROOT/share/spack/module-path.sh)
    if set -q folders[1]
        set -gx MODULEPATH $folders
    end
end

function tspack --description 'Package manager for scientific software'
    for word in $argv
        switch $word
            case --
                break
                # The commands that may change this shell. They send the code for it to descriptor 3.
            case load unload cd env
                TSPACK_SHELL=fish TSPACK_SHELL_OUTPUT=3 $TSPACK_NODE $TSPACK_ROOT/bin/tspack $argv 3>| source
                return $pipestatus[1]
        end
    end
    $TSPACK_NODE $TSPACK_ROOT/bin/tspack $argv
end

function spack --description 'Another name for tspack'
    TSPACK_NAME=spack tspack $argv
end

function spacktivate --description 'Activate an environment'
    tspack env activate $argv
end

function despacktivate --description 'Leave the active environment'
    tspack env deactivate $argv
end

source $TSPACK_ROOT/share/spack/spack-completion.fish
