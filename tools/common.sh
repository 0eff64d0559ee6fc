# shellcheck shell=bash
# Sourced by the other tools: installs what a build needs, and only if it is missing.
set -euo pipefail
ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
TARGET=${CARGO_TARGET_DIR:-$ROOT/target}
export PATH="$PATH:$HOME/.cargo/bin"

as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }

# Takes Debian's package names; cmake, make and gcc have the same names elsewhere.
install_packages() {
    echo "installing $*" >&2
    if command -v apt-get >/dev/null; then
        as_root apt-get update -qq && as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$@" >/dev/null
    elif command -v dnf >/dev/null; then
        as_root dnf install -y "$@"
    elif command -v brew >/dev/null; then
        brew install "$@"
    else
        echo "please install $*, and run this again" >&2
        return 1
    fi
}

need() { command -v "$1" >/dev/null || install_packages "${2:-$1}"; }

# Whether the compiler $1 finds the header $2. Debian has compilers and their headers in separate packages.
finds_header() { echo "#include <$2>" | "$1" -E -x c - >/dev/null 2>&1; }

# HDF5 is compiled from source, once for each cargo profile. Everything here therefore uses one: release.
need_build_tools() {
    need cc gcc
    finds_header cc stdio.h || install_packages libc6-dev
    need make
    need cmake
    if ! command -v cargo >/dev/null; then
        need curl
        echo "installing Rust with rustup" >&2
        curl --proto '=https' -sSf https://sh.rustup.rs | sh -s -- -y --no-modify-path
    fi
}

# Makes the Python environment $TARGET/$1 from the requirements file $2, and puts it on the path.
need_python() {
    local environment=$TARGET/$1
    if ! cmp -s "$2" "$environment/requirements.txt"; then
        need python3
        python3 -c 'import ensurepip' 2>/dev/null || install_packages python3-venv
        python3 -m venv "$environment"
        "$environment/bin/pip" install --quiet --requirement "$2"
        cp "$2" "$environment/requirements.txt"
    fi
    export PATH="$environment/bin:$PATH"
}

build() {
    need_build_tools
    cargo build --release --locked --manifest-path "$ROOT/Cargo.toml"
}

# Builds $TARGET/release/fizeau-mpi. The ordinary binary has the same name at first, so another build must follow.
build_with_mpi() {
    need_build_tools
    finds_header mpicc mpi.h || install_packages libopenmpi-dev
    need mpirun openmpi-bin
    need pkg-config
    # Only the development package, which brings Clang's headers too, has the name without a version.
    compgen -G '/usr/lib*/llvm*/lib*/libclang.so' >/dev/null || install_packages libclang-dev
    cargo build --release --locked --features mpi --manifest-path "$ROOT/Cargo.toml"
    cp -p --remove-destination "$TARGET/release/fizeau" "$TARGET/release/fizeau-mpi"
}
