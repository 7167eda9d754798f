#!/bin/sh
# Installs gfortran if it is missing, and says so first.
set -eu
command -v "${FC:-gfortran}" >/dev/null && exit 0

as_root=""
[ "$(id -u)" -eq 0 ] || as_root="sudo"

if command -v apt-get >/dev/null; then
  install="$as_root apt-get update && $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y gfortran"
elif command -v dnf >/dev/null; then
  install="$as_root dnf install -y gcc-gfortran"
elif command -v brew >/dev/null; then
  install="brew install gcc"
else
  echo "pyhydro needs gfortran. Install it with your system's package manager, then run make again." >&2
  exit 1
fi

echo "gfortran is missing. Installing it with: $install"
if ! sh -c "$install"; then
  echo "gfortran could not be installed. Ask an administrator to run that command, then run make again." >&2
  exit 1
fi
