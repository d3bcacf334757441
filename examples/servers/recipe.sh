# shellcheck shell=bash
# What the recipes share. Each takes a command of hearsay and its flags, and adds its own:
#   serf test --nemesis none      serf run --n 50      serf replay FILE
# HEARSAY names the program to use; by default it is this checkout's.
# shellcheck source=scripts/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../scripts/setup.sh"
# shellcheck disable=SC2034
here=$root/examples/servers

# cook SETTLE FLAG... -- COMMAND ARGUMENT...
cook() {
  local settle=$1 flags=()
  shift
  while [[ $1 != -- ]]; do flags+=("$1") && shift; done
  local command=${2-test} rest=("${@:3}")
  if [[ $command != replay && $command != report ]]; then
    [[ " ${rest[*]}" == *" --settle"* ]] || flags+=(--settle "$settle")
    rest=(cluster "${rest[@]}")
  fi
  exec "${HEARSAY:-$root/run}" "$command" "${rest[@]}" "${flags[@]}"
}
