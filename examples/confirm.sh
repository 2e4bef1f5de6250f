#!/bin/sh
# A yes/no question that answers no by itself: confirm.sh 'Deploy?' 10 && deploy
eval "$(termctl hold || echo false)" || exit 1 # with no terminal to ask on, the answer is no

left=${2:-5}
key=
while [ "$left" -gt 0 ]; do
    printf '\r%s [y/N] %s ' "${1:-Go on?}" "$left" >&2
    termctl read-key --var key --accept y,Y,n,N,enter,escape --timeout 1
    [ $? -eq 1 ] || break # 1 means that the second ran out
    left=$((left - 1))
done
termctl release

case $key in
    y | Y) echo yes >&2 ;;
    *) echo no >&2 && exit 1 ;;
esac
