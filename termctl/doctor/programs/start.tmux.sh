# shellcheck shell=sh
# Usage: start.tmux.sh SOCKET FILE...
# Starts a private tmux server, and has it read the files. Their errors go to our terminal.
socket=$1
shift
tmux -u -S "$socket" -f /dev/null new-session -d cat - # with two words, tmux needs no login shell
for file; do
    if [ -f "$file" ]; then tmux -u -S "$socket" source-file "$file" || echo 'error in a file'; fi
done
# With no client attached, a shell command that fails is reported in the pane.
if [ "$(tmux -S "$socket" display-message -p '#{pane_in_mode}')" = 1 ]; then echo 'error in a shell command'; fi
echo termctl-end >"$TERMCTL_LISTING"
exec cat
