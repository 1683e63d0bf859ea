# shellcheck shell=bash
# Sourced by the other scripts. Installs Debian or Ubuntu packages, only when they are missing, and says so first.

ensure_packages() {
  # Other systems bring their own drivers, and lissom names whatever it then lacks.
  command -v dpkg-query >/dev/null && command -v apt-get >/dev/null || return 0
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) =~ (^|$'\n')installed ]] || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing system packages: ${missing[*]}" >&2
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  "${as_root[@]}" apt-get update -q >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qy --no-install-recommends "${missing[@]}" >&2
}

# A linker, and Vulkan with lavapipe, which runs shaders with no GPU.
ensure_build_packages() {
  ensure_packages gcc libc6-dev libvulkan1 mesa-vulkan-drivers
  # Mesa complains on every start if this is not set.
  export XDG_RUNTIME_DIR=${XDG_RUNTIME_DIR:-${TMPDIR:-/tmp}}
}

# The same, with the libraries that a window loads when it opens.
ensure_window_packages() {
  ensure_build_packages
  ensure_packages libx11-xcb1 libxcursor1 libxi6 libxkbcommon-x11-0
}
