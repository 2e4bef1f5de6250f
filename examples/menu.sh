#!/usr/bin/env bash
# An arrow-key menu. It prints the choice: fruit=$(menu.sh apple pear plum)
set -eu
(($#)) || set -- apple pear plum

eval "$(termctl hold)"

items=("$@")
chosen=0 key=''
while :; do
    for index in "${!items[@]}"; do
        if ((index == chosen)); then marker='>'; else marker=' '; fi
        printf '%s %s\033[K\n' "$marker" "${items[index]}"
    done >&2
    termctl read-key --var key --accept up,down,enter,escape
    case $key in
        up) chosen=$(((chosen + $# - 1) % $#)) ;;
        down) chosen=$(((chosen + 1) % $#)) ;;
        enter) break ;;
        escape) exit 1 ;;
    esac
    printf '\033[%dA' $# >&2
done
printf '%s\n' "${items[chosen]}"
