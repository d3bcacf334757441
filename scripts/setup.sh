# shellcheck shell=bash disable=SC2034
# Installing and building, for the scripts that source this file. Nothing here writes to standard
# output, which belongs to the program that they go on to run.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

build_packages=(g++ cmake ninja-build pkg-config)
build_packages+=(libcli11-dev libfmt-dev libsimdjson-dev libsodium-dev libz3-dev)
build_packages+=(libexpat1-dev libjemalloc-dev libjs-chart.js libseccomp-dev)
build_packages+=(libcctz-dev libcsv-dev libgmp-dev libicu-dev libre2-dev libxml2-dev zlib1g-dev)

test_packages=(libgtest-dev libgmock-dev librapidcheck-dev)
test_packages+=(python3 nodejs nlohmann-json3-dev patch parallel)
test_packages+=(golang-go golang-github-hashicorp-memberlist-dev default-jdk-headless)
test_packages+=(serf redis-server tcpdump)
test_packages+=(chromium chromium-driver python3-selenium)

sanitizer_packages=(clang-19 lld-19 libclang-rt-19-dev llvm-19 lcov)

# clang-tidy 22 passes over the system's headers, which makes it four times as fast as 19.
lint_packages=(clang-19 clang-format-19 clang-tidy-22 git shellcheck)
lint_packages+=(black flake8 mypy eslint node-typescript node-css-tree tidy)

install_missing() {
  # Elsewhere than on Debian and its relatives, CMake names whatever is missing.
  command -v dpkg-query >/dev/null || return 0
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null || ! { sudo -n true 2>/dev/null || sudo -v; }; then
      echo "Some packages are missing. Run this as root, then try again:" >&2
      echo "  apt-get update && apt-get install -y ${missing[*]}" >&2
      exit 2
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  # One unreachable source fails the update, though the others may have all that is needed.
  "${as_root[@]}" apt-get update -qq >&2 </dev/null || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq \
    -o DPkg::Lock::Timeout=300 --no-install-recommends "${missing[@]}" >&2 </dev/null || exit 2
}

# Passes its input on. On a terminal, the build tool's last step is also shown, on one line.
show_progress() {
  [[ -t 2 ]] || { cat && return; }
  local line step='^\[ *([0-9]+/[0-9]+|[0-9]+%)\]'
  while IFS= read -r line || [[ -n $line ]]; do
    printf '%s\n' "$line"
    [[ ! $line =~ $step ]] || printf '\r\033[K%.79s' "$line" >&2
  done
  printf '\r\033[K' >&2
}

# quietly DIRECTORY COMMAND...: shows the output only on failure. One at a time in each directory.
# The exit code is 2, since 1 would read as a violated property.
quietly() {
  local directory=$1 output
  shift
  mkdir -p "$directory"
  output=$(
    set -o pipefail
    NINJA_STATUS='[%f/%t] ' flock "$directory/.lock" "$@" 2>&1 </dev/null | show_progress
  ) || {
    echo "$output" >&2
    exit 2
  }
}

# configure DIRECTORY CMAKE-OPTION...
configure() {
  local directory=$1 generator=(-G Ninja)
  shift
  [[ ! -f $directory/CMakeCache.txt ]] || generator=()
  quietly "$directory" cmake -S "$root" -B "$directory" "${generator[@]}" "$@"
}

# build DIRECTORY TARGET...
build() {
  local directory=$1
  shift
  [[ -e $directory/hearsay ]] || echo "Building; the first time takes a few minutes." >&2
  quietly "$directory" cmake --build "$directory" --parallel "$(nproc)" --target "$@"
}

# In build/, and without the tests unless that folder has them already.
build_program() {
  [[ -f $root/build/build.ninja || -f $root/build/Makefile ]] ||
    configure "$root/build" -DHEARSAY_TESTS=OFF
  build "$root/build" hearsay
}

require_root() {
  ((EUID == 0)) || { echo "$0 must be run as root." >&2 && exit 2; }
}

# Outside the checkout. It goes when the script ends.
enter_scratch_folder() {
  scratch=$(mktemp -d)
  trap 'rm -rf --one-file-system "$scratch"' EXIT
  cd "$scratch" || exit 2
}
