# shellcheck shell=bash disable=SC1001,SC2016,SC2034,SC2154,SC2317
# For macOS's bash 3.2, after bash.sh.

# Any EXIT trap changes what this bash does: under `set -e`, an unset variable or a syntax error then ends the
# script with status 0. So our part only joins a trap that the script has anyway. With none, we can still
# catch a call of `exit`.
__termctl_stand_alone() {
    __termctl_catch_exit
}

__termctl_arm() {
    case $(\builtin declare -f exit || \builtin :) in *__termctl_end_own_holds*) \builtin unset -f exit ;; esac
    __termctl_arm_exit_trap
}

# In a subshell, it cannot tell its own EXIT trap from its parent's. The helper then restores by itself.
__termctl_take_over() {
    if [[ $1 = "$$" ]]; then
        __termctl_arm
        __termctl_wrap_trap
    else
        __termctl_arm() { \builtin :; }
        __termctl_disarm() { \builtin :; }
    fi
}

# Its `printf -v` cannot assign the empty text.
__termctl_assign() {
    \builtin eval "$1=\$2"
}

# Under `set -E`, a function that fails in `$(…)` fires the ERR trap there even if the failure is handled outside.
__termctl_before_failing() {
    [[ ! -o errtrace || $BASH_SUBSHELL = 0 || ! -p /dev/stdout ]] || \builtin trap '' ERR
}
