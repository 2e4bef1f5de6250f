# shellcheck shell=bash disable=SC1001,SC2016,SC2034,SC2154
# For dash, busybox sh and mksh. No function can be called `trap`, so it is wrapped by an alias.

__termctl_unwrap_trap() {
    \builtin unalias trap 2>/dev/null || \builtin :
}
__termctl_unwrap_trap # that of an outer hold would get into the code below

# dash has no -u. It runs a trap only once the redirection is over.
__termctl_read_line() {
    \builtin read -r __termctl_answer <&"$__termctl_from"
}

# busybox sh lists its parent's traps in a subshell that is only `trap`, which behind the alias it is not.
__termctl_note_for_subshells() {
    \builtin local __termctl_trap_status=0 __termctl_listing='' __termctl_exit_trap='' __termctl_is_armed=''
    __termctl_remember __termctl_inherited "$(\builtin : && trap)"
    \builtin test "$(trap)" = "$__termctl_inherited" || __termctl_list || \builtin :
    __termctl_remember __termctl_parents_listing "$__termctl_listing"
}

__termctl_show_listing() {
    case ${__termctl_listing%"$__termctl_newline"} in "$__termctl_inherited")
        __termctl_listing=${__termctl_parents_listing:-$__termctl_listing}
        ;;
    esac
    \builtin printf %s "$__termctl_listing"
}

__termctl_after_trap() {
    __termctl_arm_if_named "$@"
    __termctl_note_for_subshells
}

# In busybox 1.38, `read` never returns once any trap on a signal has run.
if \builtin command -v let >/dev/null && \builtin test -z "${KSH_VERSION-}"; then
    case $(\builtin exec busybox 2>&1) in 'BusyBox v1.'[12]?.* | 'BusyBox v1.3'[0-7].*) ;; *)
        __termctl_read_line() {
            __termctl_answer=$(\builtin exec busybox awk '/./ { print; found = 1; exit } END { exit !found }' <&"$__termctl_from")
        }
        ;;
    esac
fi

__termctl_take_over() {
    __termctl_arm
    \builtin alias trap=__termctl_trap
    __termctl_note_for_subshells
}
