#!/usr/bin/env bash
# A game loop on a stream of keys: steer @ onto the star. One termctl serves the whole game.
set -u
width=30 player=0 star=3 score=0 step=0

termctl watch-keys --cbreak --quiet --format name --until q | {
    echo 'Left and Right steer, Space stops, q quits.'
    while :; do
        printf -v track '%*s' "$width" ''
        track=${track:0:star}'*'${track:star+1}
        printf '\r[%s] score %d' "${track:0:player}@${track:player+1}" "$score"

        # Sleep, then poll: a `read -t 0.1` that runs out in the middle of a line would lose that key.
        sleep 0.1
        while read -r -t 0; do
            read -r key || break 2
            case $key in
                left) step=-1 ;;
                right) step=1 ;;
                space) step=0 ;;
            esac
        done
        player=$(((player + step + width) % width))
        ((player != star)) || { score=$((score + 1)) star=$(((star + 1 + RANDOM % (width - 1)) % width)); }
    done
    printf '\nFinal score: %d\n' "$score"
}
