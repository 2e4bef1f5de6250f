# shellcheck shell=bash disable=SC1001,SC2034,SC2154
# For mksh, which ends with a status, and not by the signal. So its caller takes the terminal as it finds it.

# With an EXIT trap, that status would be 0.
__termctl_leave_alone() {
    \builtin local __termctl_ending="$?"
    __termctl_leave
    \builtin exit "$__termctl_ending"
}

# Under `set -e`, Ctrl-C would skip the EXIT trap.
__termctl_stand_alone() {
    \builtin trap -- "$__termctl_alone" EXIT
    case $__termctl_listing in *' INT'*) ;; *) \builtin trap '__termctl_leave; exit 130' INT ;; esac
}
