# shellcheck shell=ksh disable=SC1001,SC2034,SC2154
# For mksh, after sh.sh. It has `print` in the place of `printf`.

__termctl_send() {
    \command print -rN -u"$__termctl_to" -- "$@"
}

__termctl_print() {
    \command print -- "$1"
}

__termctl_takes_text() {
    __termctl_assign "$1" '1*1' && \command eval "[[ \$$1 = *'*'* ]]"
}

__termctl_show_listing() {
    \command print -rn -- "$__termctl_listing"
}

# A bare `exit` would take the status from an earlier trap that did not run to its end.
__termctl_exit() {
    \set -- "$@" "$?"
    __termctl_leave
    \exit "$1"
}

# mksh ends with a status, and not by the signal, so its caller takes the terminal as it finds it.
# With an EXIT trap, that status would be 0. And under `set -e`, Ctrl-C would skip the EXIT trap.
__termctl_stand_alone() {
    \trap -- __termctl_exit EXIT
    case $__termctl_listing in *' INT'*) ;; *) \trap '__termctl_leave; exit 130' INT ;; esac
}
