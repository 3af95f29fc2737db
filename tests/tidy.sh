#!/usr/bin/env bash
# Runs clang-tidy on every source file. usage: tidy.sh BUILD_FOLDER
set -euo pipefail
find cmd formats lib samples tests -name '*.cpp' -print0 |
  xargs -0 -n 1 -P "$(nproc)" clang-tidy-19 -p "$1" --quiet 2> >(grep -v 'generated\.$' >&2)
