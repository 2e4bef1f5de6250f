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

        # read fails with more than 128 when the tick runs out, and with 1 when the stream ends.
        read -r -t 0.1 key || (($? > 128)) || break
        case $key in
            left) step=-1 ;;
            right) step=1 ;;
            space) step=0 ;;
        esac
        player=$(((player + step + width) % width))
        ((player != star)) || { score=$((score + 1)) star=$(((star + 1 + RANDOM % (width - 1)) % width)); }
    done
    printf '\nFinal score: %d\n' "$score"
}
