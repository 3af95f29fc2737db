#!/usr/bin/env bash
# Peak memory for a 16384x16384 RGBA image of noise, which no step can make smaller, and for one
# of 6-bit noise, which is predicted and entropy coded. usage: large_image.sh TOOLS_FOLDER
set -euo pipefail
tools=$1
side=16384
raw=$((side * side * 4))
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

peak() {
  /usr/bin/time -o "$work/peak" -f %M "$@" --quiet
  awk -v raw="$raw" '{ printf "%.2fx", $1 * 1024 / raw }' "$work/peak"
}

printf '\n| 16384x16384 RGBA | Encode, peak / raw | Decode, peak / raw |\n|---|--:|--:|\n'
for kept in '\000-\377' '\000-\077\000-\077\000-\077\000-\077'; do
  {
    printf 'P7\nWIDTH %d\nHEIGHT %d\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\n' "$side" "$side"
    head -c "$raw" /dev/urandom | tr '\000-\377' "$kept"
  } >"$work/in.pam"
  encode=$(peak "$tools/ptm-encode" "$work/in.pam" -o "$work/in.ptm")
  decode=$(peak "$tools/ptm-decode" "$work/in.ptm" -o "$work/out.pam")
  cmp "$work/in.pam" "$work/out.pam"
  printf '| File of %d MB | %s | %s |\n' "$(($(stat -c %s "$work/in.ptm") / 1000000))" "$encode" "$decode"
done
