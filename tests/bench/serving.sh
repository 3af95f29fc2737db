#!/usr/bin/env bash
# ptm-serve beside nginx under wrk, on loopback: requests a second for 16 kB ranges, and errors and
# memory with 1,000 connections.
# usage: serving.sh TOOL_FOLDER
set -euo pipefail
tools=$1
work=$(mktemp -d)
servers=()
trap 'kill "${servers[@]}"; wait; rm -rf "$work"' EXIT
chmod a+rx "$work"
mkdir "$work/files"
file=0123456789abcdef.pack
head -c 4M /dev/urandom >"$work/files/$file"
ulimit -n "$(ulimit -Hn)"

# Sets url.
start_ptm_serve() {
  local output
  exec {output}< <(exec "$tools/ptm-serve" "$work/files" --port 0)
  servers+=($!)
  read -r -u "$output" url
}

# nginx cannot pick a free port, so it takes over one that ptm-serve picked.
start_ptm_serve
nginx_url=$url
kill "${servers[0]}"
wait "${servers[0]}"
address=${nginx_url#http://}
cat >"$work/nginx.conf" <<END
daemon off;
worker_processes auto;
pid nginx.pid;
events { worker_connections 4096; }
http {
  access_log off;
  sendfile on;
  tcp_nopush on;
  keepalive_requests 1000000;
  server { listen ${address%/}; root files; }
}
END
PATH=$PATH:/usr/sbin nginx -p "$work" -c nginx.conf -e stderr &
servers=($!)
start_ptm_serve

# load URL CONNECTIONS
load() { wrk -t 1 -c "$2" -d 3s -H 'Range: bytes=1048576-1064959' "$1$file"; }
rate() { load "$1" 64 | awk '/Non-2xx|Socket errors/ { exit 1 } /Requests\/sec/ { print $2 }'; }

for _ in 1 2 3 4 5; do
  ours=$(rate "$url")
  theirs=$(rate "$nginx_url")
  awk -v a="$ours" -v b="$theirs" 'BEGIN { printf "ptm-serve %.0f/s, nginx %.0f/s: %.2fx\n", a, b, a / b }'
done

for _ in 1 2 3 4 5 6 7 8; do
  load "$url" 1000 | awk '/requests in/ { count = $1 } /Non-2xx|Socket errors/ { errors = errors $0 }
    END { printf "1000 connections: %d requests, %s, ", count, errors ? errors : "no errors" }'
  awk '/VmHWM/ { printf "peak memory so far %.1f MiB\n", $2 / 1024 }' "/proc/${servers[1]}/status"
done
