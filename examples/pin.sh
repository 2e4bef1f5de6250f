#!/bin/sh
# Read a PIN, showing a star for each digit: pin=$(pin.sh)
set -eu

eval "$(termctl hold)" # echo stays off between reads too

pin=''
printf 'PIN: ' >&2
while :; do
    key=$(termctl read-key)
    case $key in
        [0-9]) pin=$pin$key && printf '*' >&2 ;;
        backspace) [ -z "$pin" ] || { pin=${pin%?} && printf '\b \b' >&2; } ;;
        enter) break ;;
        escape) echo >&2 && exit 1 ;;
    esac
done
echo >&2
echo "$pin"
