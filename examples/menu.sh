#!/usr/bin/env bash
# An arrow-key menu. It prints the choice: fruit=$(menu.sh apple pear plum)
set -eu
(($#)) || set -- apple pear plum
items=("$@")

eval "$(termctl hold || echo false)"

# A list that is taller than the window scrolls, and an item that is wider is cut.
size=''
termctl query size --var size || size='24 80'
rows=${size% *} columns=${size#* }
height=$(($# < rows ? $# : rows > 1 ? rows - 1 : 1))

chosen=0 top=0 key=''
while :; do
    top=$((chosen < top ? chosen : chosen >= top + height ? chosen - height + 1 : top))
    for ((index = top; index < top + height; index++)); do
        if ((index == chosen)); then marker='>'; else marker=' '; fi
        printf '%s %s\033[K\n' "$marker" "${items[index]:0:columns-3}"
    done >&2
    termctl read-key --var key --accept up,down,enter,escape
    case $key in
        up) chosen=$(((chosen + $# - 1) % $#)) ;;
        down) chosen=$(((chosen + 1) % $#)) ;;
        *) break ;;
    esac
    printf '\033[%dA' "$height" >&2
done
termctl release

[ "$key" = enter ] || exit 1
printf '%s\n' "${items[chosen]}"
