# Installs and finds what the checks need. Scripts source it from the project's root.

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

# use_node: makes sure of npm, and of a Node.js that has a WebSocket client, which came in 20.10.
use_node() {
    command -v npm >/dev/null &&
        node --experimental-websocket --no-warnings --eval WebSocket 2>/dev/null ||
        use_conda node nodejs=22
}

# use_cargo_tool CRATE VERSION: builds a program from its crate once, and puts it on the PATH.
use_cargo_tool() {
    local prefix=$tools_dir/$1-$2
    if [ ! -x "$prefix/bin/$1" ]; then
        # The build takes far longer than a run, so nothing is optimised, whatever the crate asks.
        CARGO_INCREMENTAL=0 cargo install --debug --locked --no-default-features --root "$prefix" \
            --config 'profile.dev.debug=false' \
            --config 'profile.dev.debug-assertions=false' \
            --config 'profile.dev.package."*".opt-level=0' \
            --config 'profile.dev.package."*".debug-assertions=false' \
            "$1@$2"
    fi
    export PATH=$prefix/bin:$PATH
}

# unpack_commit COMMIT: unpacks a commit's files once, and prints where they are.
unpack_commit() {
    local hash tree
    if ! hash=$(git rev-parse --quiet --verify "$1^{commit}"); then
        echo "this repository has no commit $1; a shallow clone needs \`git fetch --unshallow\`" >&2
        return 1
    fi
    tree=$PWD/target/commits/$hash
    if [ ! -d "$tree" ]; then
        rm -rf "$tree.part"
        mkdir -p "$tree.part"
        git archive "$hash" | tar --extract -C "$tree.part" && mv "$tree.part" "$tree" || return 1
    fi
    echo "$tree"
}

# features_of DIRECTORY: prints the features of the crate there.
features_of() {
    sed -n '/^\[features\]/,/^\[[a-z]/s/^\([a-z0-9-]*\) = .*/\1/p' "$1/Cargo.toml"
}
