# Prints MODULEPATH with the module folders for this machine in front, or nothing if there are none.
# The setup files run it with sh. The roots come from a file that src/modules/module-roots.ts writes.

instance=${TSPACK_HOME:-${XDG_DATA_HOME:-$HOME/.local/share}/tspack}
case $instance in /*) instance=${instance%/} ;; *) instance=$PWD/$instance ;; esac

record=$instance/var/spack/tspack-module-roots
own_record=${SPACK_USER_CACHE_PATH:-$HOME/.spack}/tspack-module-roots
user_upstreams=${SPACK_USER_CONFIG_PATH:-$HOME/.spack}/upstreams.yaml
[ -z "${SPACK_DISABLE_LOCAL_CONFIG+set}" ] || user_upstreams=
[ -d "$instance" ] || [ -r "$user_upstreams" ] || exit 0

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

add_recorded() {
    targets=
    while read -r kind rest; do
        case $kind in
            instance) [ "$rest" -ef "$instance" ] || return ;;
            target) can_run ${rest#* } && targets="$targets ${rest%% *}" ;;
            flat) for target in $targets; do add "$rest"/$system-$target; done ;;
            flat-without-arch) add "$rest" ;;
            hierarchy) add "$rest"/$system-$family/Core ;;
            hierarchy-without-arch) add "$rest/Core" ;;
        esac
    done <"$1"
}

# Until tspack has recorded them, the roots that are written out in full can be picked up here.
add_unrecorded_upstreams() {
    while read -r key root; do
        root=${root%% #*}
        root=${root#[\"\']}
        root=${root%[\"\']}
        case $key$root in
            tcl:/*) add "$root"/$system-* ;;
            lmod:/*) add "$root"/$system-$family/Core ;;
        esac
    done <"$1"
}

[ -r "$own_record" ] && add_recorded "$own_record"
if [ -r "$record" ]; then
    add_recorded "$record"
else
    # If there are modules here, Spack wrote them.
    add "$instance"/share/spack/modules/$system-* "$instance"/share/spack/lmod/$system-$family/Core
fi
for file in "$user_upstreams" "$instance/etc/spack/upstreams.yaml"; do
    [ -r "$file" ] || continue
    [ "$record" -nt "$file" ] || [ "$own_record" -nt "$file" ] || add_unrecorded_upstreams "$file"
done
[ -z "$found" ] || printf '%s\n' "$found${MODULEPATH:+:$MODULEPATH}"
