# shellcheck shell=bash
# readline rebinds some keys as it starts on a line, so have it read one first.
echo termctl-ready
read -re
{
    bind -p
    bind -s
    bind -X
    bind -v
    echo termctl-end
} >|"$TERMCTL_LISTING" 2>/dev/null
