# shellcheck shell=bash
# Sourced by the other scripts. Installs the tools that build for other systems, only when they are missing, and says so
# first. They go in the target folder.

mkdir -p "${CARGO_TARGET_DIR:-target}"
target_folder=$(cd "${CARGO_TARGET_DIR:-target}" && pwd)
tools=$target_folder/tools
other_targets=(wasm32-unknown-unknown x86_64-pc-windows-msvc aarch64-apple-darwin)

has_targets() {
  local target
  for target in "$@"; do
    [ -d "$(rustc --print target-libdir --target "$target")" ] || return 1
  done
}

# Leaves on the PATH a Rust that can build for these targets.
ensure_targets() {
  has_targets "$@" && return
  if [ ! -d "$tools/rust" ]; then
    echo "Installing Rust's library for: $*" >&2
    command -v rustup >/dev/null && rustup target add "$@" >&2 && return
    if ! command -v micromamba >/dev/null; then
      echo "This Rust cannot build for $*. Install rustup, and run: rustup target add $*" >&2
      return 1
    fi
    echo "rustup could not add that, so a Rust that has it will come from conda-forge." >&2
    # It is the first version that is there for all three.
    local packages=(rust "${other_targets[@]/#/rust-std-}")
    micromamba create -qy -p "$tools/rust" -c conda-forge "${packages[@]/%/=1.96}" >&2
  fi
  export PATH=$tools/rust/bin:$PATH
}

# ensure_command COMMAND PACKAGE: installs the package, unless the command is there already.
ensure_command() {
  command -v "$1" >/dev/null && return
  ensure_packages "${@:2}"
  command -v "$1" >/dev/null && return
  echo "$1 is needed. Install it, and put it on the PATH." >&2
  return 1
}
