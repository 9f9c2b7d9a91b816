# Installs what the checks need. Sourced by the scripts beside it, from the project's root.

tools_dir=${SIGNALS_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/signals-tools}

# need_debian PROGRAM PACKAGE..: installs the packages unless PROGRAM is on the PATH.
need_debian() {
    command -v "$1" >/dev/null && return
    shift
    local as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get -o DPkg::Lock::Timeout=300 install -y -qq --no-install-recommends "$@"
}

# use_conda NAME PACKAGE..: installs packages from conda-forge once, and puts them on the PATH.
use_conda() {
    local prefix=$tools_dir/$1
    shift
    if [ "$(cat "$prefix/.packages" 2>/dev/null)" != "$*" ]; then
        if ! command -v micromamba >/dev/null; then
            echo "micromamba is needed to install: $*" >&2
            return 1
        fi
        rm -rf "$prefix"
        micromamba create --quiet --yes --prefix "$prefix" --override-channels \
            --channel conda-forge "$@"
        echo "$*" >"$prefix/.packages"
    fi
    export PATH=$prefix/bin:$PATH
}
