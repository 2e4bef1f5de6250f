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
        builtin printf 'termctl-%s %s\n' TERM "${TERM-}" ble "${BLE_VERSION-}"
        builtin echo termctl-end
    } >|"$TERMCTL_LISTING" 2>/dev/null
}

__termctl_finish() {
    builtin unset HISTFILE
    for __termctl_keymap in emacs vi-insert vi-command; do
        builtin bind -m "$__termctl_keymap" -x '"\e\C-^": __termctl_list'
    done
    builtin kill -STOP $$
}

if [[ $TERMCTL_IS_LOGIN && -r /etc/profile ]]; then . /etc/profile; fi
if [[ -r $TERMCTL_STARTUP ]]; then . "$TERMCTL_STARTUP"; fi
__termctl_finish
