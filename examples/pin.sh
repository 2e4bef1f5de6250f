#!/bin/sh
# Read a PIN, showing a star for each digit: pin=$(pin.sh)
set -eu

while pin=$(termctl read-line --prompt 'PIN: ' --mask '*' --max-length 12); do
    case $pin in
        '' | *[!0-9]*) echo 'Digits only, please.' >&2 ;;
        *) echo "$pin" && exit ;;
    esac
done
exit 1
