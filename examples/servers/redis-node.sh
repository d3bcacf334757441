#!/bin/sh
# One node of a Redis Cluster. The first three are masters, and any others are their replicas.
set -eu
place=${HEARSAY_NODE#n}
action=$1 meet=${2-}
# shellcheck disable=SC2086
set -- $HEARSAY_ADDRESSES
masters=$(($# < 3 ? $# : 3))

cluster() { redis-cli -e cluster "$@"; }

peers() { cluster nodes | grep -v handshake; }

case $action in
  serve)
    exec redis-server --dir "$HEARSAY_DIR" --save '' --protected-mode no --cluster-enabled yes \
      --cluster-node-timeout 5000 --cluster-announce-ip "$HEARSAY_ADDRESS"
    ;;
  join)
    # After a restart, nodes.conf has all of this.
    [ ! -e "$HEARSAY_DIR/joined" ] || exit 0
    if [ "$place" -lt "$masters" ] && [ ! -e "$HEARSAY_DIR/has-slots" ]; then
      cluster addslotsrange $((16384 * place / masters)) $((16384 * (place + 1) / masters - 1))
      cluster set-config-epoch $((place + 1)) || true # refused if another has met it already
      : >"$HEARSAY_DIR/has-slots"
    fi
    # It meets the nodes before it. To make those know it in turn is Redis's job, unless MEET=all.
    known=$(peers) strangers=0
    for address; do
      [ "$address" != "$HEARSAY_ADDRESS" ] || [ "$meet" = all ] || break
      case $known in *" $address:"*) continue ;; esac
      cluster meet "$address" 6379 >/dev/null
      strangers=$((strangers + 1))
    done
    [ "$strangers" = 0 ] || { echo "$strangers nodes have not answered" >&2 && exit 1; }
    if [ "$place" -ge "$masters" ]; then
      shift $((place % masters))
      cluster replicate "$(echo "$known" | grep -F " $1:" | cut -d' ' -f1)"
    fi
    : >"$HEARSAY_DIR/joined"
    ;;
  members)
    nodes=$(cluster nodes)
    echo "$nodes" | awk '$3 !~ /fail|handshake|noaddr/ { print $2 }'
    ;;
  state)
    # A node that stays down cannot tell its last role to those that missed it.
    nodes=$(cluster nodes)
    echo "$nodes" | awk '$3 !~ /fail|handshake/ {
      printf "%s %s", $2, $3 ~ /master/ ? "master" : "replica of " substr($4, 1, 8)
      for (i = 9; i <= NF; i++) printf " %s", $i
      print ""
    }' | sort
    ;;
esac
