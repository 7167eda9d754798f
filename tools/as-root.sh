#!/bin/sh
# Runs a shell command as root. At a terminal, it asks before it uses sudo.
set -eu
[ "$(id -u)" -eq 0 ] && exec sh -c "$1"

if [ -t 0 ]; then
  printf 'Run that with sudo? [y/N] ' >&2
  read -r answer || answer=""
  case "$answer" in
    y | Y | yes | Yes | YES) ;;
    *) exit 1 ;;
  esac
fi
exec sudo sh -c "$1"
