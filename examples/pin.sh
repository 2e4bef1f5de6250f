#!/bin/sh
# Read a PIN, showing a star for each digit: pin=$(pin.sh)
set -eu
eval "$(termctl hold || echo false)" # so that nothing is echoed between two tries

pin=''
while termctl read-line --var pin --prompt 'PIN: ' --mask '*' --max-length 12; do
    case $pin in
        '' | *[!0-9]*) pin=''; echo 'Digits only, please.' >&2 ;;
        *) break ;;
    esac
done
termctl release

[ -n "$pin" ] || exit 1
echo "$pin"
