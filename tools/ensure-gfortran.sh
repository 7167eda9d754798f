#!/bin/sh
# Installs gfortran if it is missing, and says so first. At a terminal, it asks before sudo.
set -eu
command -v "${FC:-gfortran}" >/dev/null && exit 0

run() { sh "$(dirname "$0")/as-root.sh" "$1"; }

if command -v apt-get >/dev/null; then
  install="apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install -y gfortran"
elif command -v dnf >/dev/null; then
  install="dnf install -y gcc-gfortran"
elif command -v brew >/dev/null; then
  install="brew install gcc"
  run() { sh -c "$1"; }
else
  echo "pyhydro needs gfortran. Install it with your system's package manager, then run make again." >&2
  exit 1
fi

echo "gfortran is missing. This command installs it: $install"
if ! run "$install"; then
  echo "gfortran was not installed. Run that command, or ask an administrator to, then run make again." >&2
  exit 1
fi
