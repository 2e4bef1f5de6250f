# shellcheck shell=bash disable=SC1090,SC1091
# The start-up file of a fresh bash. It reads the user's own, and adds a key that lists the bindings.

# These come first, so that the user's aliases do not reach them.
__termctl_list() {
    {
        builtin bind -v
        for __termctl_keymap in emacs vi-insert vi-command; do
            builtin echo "termctl-keymap $__termctl_keymap"
            for __termctl_kind in -p -s -X; do builtin bind -m "$__termctl_keymap" "$__termctl_kind"; done
        done
        # Of the commands that keys run, list those that are one word, and do not exist.
        builtin bind -X | while builtin read -r _ __termctl_command __termctl_more; do
            __termctl_command=${__termctl_command//\"/}
            [[ -n $__termctl_more || $__termctl_command == *[![:alnum:]_-]* ]] || builtin type -- "$__termctl_command" >/dev/null ||
                builtin echo "termctl-missing \"$__termctl_command\""
        done
        builtin printf 'termctl-%s %s\n' TERM "${TERM-}" ble "${BLE_VERSION-}"
        builtin echo termctl-end
    } >|"$TERMCTL_LISTING" 2>/dev/null
}

__termctl_finish() {
    # bash would now cut the history file short. The lines are loaded all the same, since a prompt may save them.
    builtin history -r 2>/dev/null
    HISTFILE=$TERMCTL_LISTING.history
    for __termctl_keymap in emacs vi-insert vi-command; do
        builtin bind -m "$__termctl_keymap" -x '"\e\C-^": __termctl_list'
    done
    builtin kill -STOP $$
}

if [[ $TERMCTL_IS_LOGIN && -r /etc/profile ]]; then . /etc/profile; fi
if [[ -r $TERMCTL_STARTUP ]]; then . "$TERMCTL_STARTUP"; fi
__termctl_finish
