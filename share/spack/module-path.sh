# Prints MODULEPATH with the module folders for this machine in front, or nothing if there are none.
# The setup files run it with sh. The roots come from a file that src/modules/module-roots.ts writes.

instance=${TSPACK_HOME:-${XDG_DATA_HOME:-$HOME/.local/share}/tspack}
case $instance in /*) instance=${instance%/} ;; *) instance=$PWD/$instance ;; esac

record=${SPACK_USER_CACHE_PATH:-$HOME/.spack}/tspack-module-roots
first=
[ -r "$record" ] && IFS= read -r first <"$record"
[ "$first" = "instance $instance" ] || record=$instance/var/spack/tspack-module-roots
[ -r "$record" ] || [ -d "$instance/share/spack" ] || exit 0

# The platform and operating system as specs name them, as a pattern.
system='darwin-*'
if [ -r /etc/os-release ]; then
    . /etc/os-release
    case $ID in
        ubuntu) system=linux-ubuntu${VERSION_ID:-} ;;
        ol) system=linux-oracle${VERSION_ID%%.*} ;;
        opensuse-leap) system=linux-opensuse${VERSION_ID%%.*} ;;
        *-*) system="linux-${ID%%-*}*" ;;
        *) system=linux-$ID${VERSION_ID%%.*} ;;
    esac
fi

family=$(uname -m)
[ "$family" = arm64 ] && family=aarch64
abilities=
if [ -r /proc/cpuinfo ]; then
    while IFS=: read -r key value && [ -n "$key" ]; do
        case $key in vendor_id* | flags* | Features*) abilities="$abilities$value " ;; esac
    done </proc/cpuinfo
fi

can_run() {
    [ "$1" = "$family" ] || return 1
    shift
    for word; do
        case $abilities in "" | *" $word "*) ;; *) return 1 ;; esac
    done
}

found=
add() {
    for folder; do
        case :$found:${MODULEPATH:-}: in *":$folder:"*) continue ;; esac
        [ -d "$folder" ] && found=${found:+$found:}$folder
    done
}

if [ -r "$record" ]; then
    targets=
    while read -r kind rest; do
        case $kind in
            target) can_run ${rest#* } && targets="$targets ${rest%% *}" ;;
            flat) for target in $targets; do add "$rest"/$system-$target; done ;;
            flat-without-arch) add "$rest" ;;
            hierarchy) add "$rest"/$system-$family/Core ;;
            hierarchy-without-arch) add "$rest/Core" ;;
        esac
    done <"$record"
else
    # Only Spack has written modules here so far.
    add "$instance"/share/spack/modules/$system-* "$instance"/share/spack/lmod/$system-$family/Core
fi
[ -z "$found" ] || printf '%s\n' "$found${MODULEPATH:+:$MODULEPATH}"
