#!/bin/sh
# Read a PIN, showing a star for each digit: pin=$(pin.sh)
set -eu

# Echo stays off between reads too, or a fast digit would show.
if termctl status --is echo || termctl status --is cooked; then
    exec termctl cbreak --no-echo -- sh "$0"
fi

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
