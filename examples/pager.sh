#!/usr/bin/env bash
# A full-screen viewer: pager.sh FILE. The arrows scroll, / finds, e edits, and q quits.
set -eu
file=${1:?give a file to show}

load() {
    lines=()
    # Control characters become question marks, so that the file cannot drive the terminal.
    while IFS= read -r line || [ -n "$line" ]; do lines+=("$line"); done < <(expand <"$file" | tr '\000-\011\013-\037\177' '?')
}

draw() {
    read -r rows columns < <(stty size)
    printf '\033[H'
    for ((row = 0; row < rows - 1; row++)); do
        line=${lines[top + row]-}
        printf '\033[K%s\n' "${line:0:columns}"
    done
    printf '\033[K\033[7m line %d of %d \033[m' $((top + 1)) ${#lines[@]}
}

find_next() {
    termctl release -- read -rp 'Find: ' wanted || return 0
    for ((row = top + 1; row < ${#lines[@]}; row++)); do
        if [[ ${lines[row]} == *"$wanted"* ]]; then top=$row && break; fi
    done
}

: <"$file"
load
top=0 wanted='' key=''
eval "$(termctl hold --alt-screen --hide-cursor || echo false)"

# With --resize, a new size and the return from Ctrl-Z each end the read, and so are drawn.
while draw && termctl read-key --resize --var key; do
    case $key in
        down | j) top=$((top + 1)) ;;
        up | k) top=$((top - 1)) ;;
        pagedown | space) top=$((top + rows - 1)) ;;
        pageup) top=$((top - rows + 1)) ;;
        /) find_next ;;
        e) termctl release -- "${EDITOR:-vi}" -- "$file" && load ;;
        q) break ;;
    esac
    top=$((top >= ${#lines[@]} ? ${#lines[@]} - 1 : top))
    top=$((top < 0 ? 0 : top))
done
termctl release
