# shellcheck shell=bash disable=SC1001,SC2016,SC2034,SC2064,SC2154,SC2317
# For macOS's bash 3.2, which acts differently as soon as it has an EXIT trap, even if that is only ours.

__termctl_take_over() {
    if \builtin test "$1" != "$$"; then
        # In a subshell, it cannot tell its own EXIT trap from its parent's. The helper restores by itself.
        __termctl_arm() { \builtin :; }
        __termctl_disarm() { \builtin :; }
        \builtin return 0
    fi
    __termctl_arm_without_catching_signals
    __termctl_wrap_trap
}

# With an EXIT trap it catches TERM and HUP, and acts on them only after a `$(…)`. Those that are trapped at
# that moment it never catches. So that is done only for a script that cannot have an EXIT trap to run.
__termctl_arm_without_catching_signals() {
    \builtin local __termctl_text="${BASH_EXECUTION_STRING-}"
    \builtin test -n "$__termctl_text" || \builtin test ! -f "$0" || __termctl_text=$(<"$0")
    case "$__termctl_newline${__termctl_text:-trap}$(\builtin trap -p TERM HUP EXIT)" in
        *trap* | *source* | *[[:space:]\;\&\|].[[:space:]]*) __termctl_arm ;;
        *)
            \builtin trap : TERM HUP
            __termctl_arm
            \builtin trap - TERM HUP
            ;;
    esac
}

# Under `set -e`, an unset variable or a syntax error ends it on the spot, and the EXIT trap then puts the last
# command's status in the place of the error's. Only the depth of a trace shows that the script was cut short.
__termctl_leave_alone() {
    __termctl_leave
    case $- in *e*) ;; *) \builtin return 0 ;; esac
    case $(
        \builtin trap - DEBUG
        PS4=+
        { \builtin set -x && \builtin :; } 2>&1
    ) in +++*)
        "$BASH" -n "$0" 2>/dev/null || \builtin test "$?" -ne 2 || \builtin exit 2
        \builtin exit 1
        ;;
    esac
}

# Under `set -E`, a function that fails in `$(…)` fires the ERR trap there even if the failure is handled outside.
\builtin eval "__termctl_plain_$(\builtin declare -f termctl)"
termctl() {
    __termctl_plain_termctl "$@" && \builtin return 0
    \builtin local __termctl_status="$?"
    case $-:$BASH_SUBSHELL in *E*:[1-9]*) \builtin test ! -p /dev/stdout || \builtin trap '' ERR ;; esac
    \builtin return "$__termctl_status"
}
