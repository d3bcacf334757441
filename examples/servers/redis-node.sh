#!/bin/sh
# One node of a Redis Cluster. The first three are masters, and any others are their replicas.
set -eu
place=${HEARSAY_NODE#n}
action=$1
# shellcheck disable=SC2086
set -- $HEARSAY_ADDRESSES
masters=$(($# < 3 ? $# : 3))

cluster() { redis-cli -e cluster "$@"; }

# The id of the node at an address, once the handshake with it is over.
id_of() { cluster nodes | grep -v handshake | grep -F " $1:" | cut -d' ' -f1 | grep .; }

case $action in
  serve)
    exec redis-server --dir "$HEARSAY_DIR" --save '' --protected-mode no --cluster-enabled yes \
      --cluster-node-timeout 5000 --cluster-announce-ip "$HEARSAY_ADDRESS"
    ;;
  join)
    # As `redis-cli --cluster create` does it. After a restart, nodes.conf has all of this.
    [ ! -e "$HEARSAY_DIR/joined" ] || exit 0
    if [ "$place" -lt "$masters" ] && [ ! -e "$HEARSAY_DIR/has-slots" ]; then
      cluster addslotsrange $((16384 * place / masters)) $((16384 * (place + 1) / masters - 1))
      cluster set-config-epoch $((place + 1)) || true # refused if another has met it already
      : >"$HEARSAY_DIR/has-slots"
    fi
    id_of "$1" || { cluster meet "$1" 6379 && exit 1; }
    if [ "$place" -ge "$masters" ]; then
      shift $((place % masters))
      master=$(id_of "$1")
      cluster replicate "$master"
    fi
    : >"$HEARSAY_DIR/joined"
    ;;
  members)
    nodes=$(cluster nodes)
    echo "$nodes" | awk '$3 !~ /fail|handshake|noaddr/ { print $2 }'
    ;;
  state)
    nodes=$(cluster nodes)
    echo "$nodes" | awk '$3 !~ /handshake/ {
      printf "%s %s", $2, $3 ~ /master/ ? "master" : "replica of " substr($4, 1, 8)
      for (i = 9; i <= NF; i++) printf " %s", $i
      print ""
    }' | sort
    ;;
esac
