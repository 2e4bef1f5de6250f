#!/usr/bin/env bash
# A game loop: steer @ onto the star. Each tick takes the keys that are waiting.
set -eu
width=30 player=0 star=3 score=0 step=0 key=''
eval "$(termctl hold || echo false)"

echo 'Left and Right steer, Space stops, q quits.'
while :; do
    printf -v track '%*s' "$width" ''
    track=${track:0:star}'*'${track:star+1}
    printf '\r[%s] score %d' "${track:0:player}@${track:player+1}" "$score"

    sleep 0.1
    while termctl read-key --var key --timeout 0; do
        case $key in
            left) step=-1 ;;
            right) step=1 ;;
            space) step=0 ;;
            q) break 2 ;;
        esac
    done
    player=$(((player + step + width) % width))
    if ((player == star)); then
        score=$((score + 1))
        star=$(((star + 1 + RANDOM % (width - 1)) % width))
    fi
done
termctl release

printf '\nFinal score: %d\n' "$score"
