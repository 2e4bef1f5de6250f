# shellcheck shell=sh disable=SC1001,SC2016,SC2034,SC2154
# For dash and busybox sh, and the base of mksh's file. common.sh says what a shell's file provides.

case $- in *a*) \set +a && __termctl_exports=yes ;; *) __termctl_exports='' ;; esac
# `command local` would make a variable that ends with that command. No function can be called `eval`.
__termctl_shell='sh' __termctl_builtin=command __termctl_special='eval' __termctl_claim='true'
__termctl_newline='
'
__termctl_mark=$(\command printf '\036')
# The script's EXIT trap starts on a new line, so that it is parsed after __termctl_catch_exit has run.
__termctl_separator=$__termctl_newline

\command unalias trap 2>/dev/null || \: # that of an outer hold would get into the code below

__termctl_send() {
    \command printf '%s\0' "$@" >&"$__termctl_to"
}

# dash has no -u. It runs a trap only once the redirection is over.
__termctl_receive() {
    \command read -r __termctl_line <&"$__termctl_from" && __termctl_outcome='line' || __termctl_outcome='cut'
}

# In busybox 1.38, `read` never returns once any trap on a signal has run.
if \command -v let >/dev/null && \command test -z "${KSH_VERSION-}"; then
    case $(\exec busybox 2>&1) in 'BusyBox v1.'[12]?.* | 'BusyBox v1.3'[0-7].*) ;; *)
        __termctl_receive() {
            __termctl_line=$(\command read -r __termctl_line <&"$__termctl_from" && \command printf %s "$__termctl_line") &&
                __termctl_outcome='line' || __termctl_outcome='cut'
        }
        ;;
    esac
fi

__termctl_print() {
    \command printf '%b\n' "$1"
}

__termctl_unescape() {
    __termctl_text=$(__termctl_print "$1")
}

__termctl_assign() {
    \command eval "$1=\$2"
}

__termctl_takes_text() {
    \:
}

__termctl_open_and_exchange() {
    __termctl_exchange_on_free_descriptors "$@"
}

__termctl_let_traps_run() {
    \:
}

__termctl_before_failing() {
    \:
}

__termctl_is_process() {
    \command test "$1" = "$(\exec /bin/sh -c 'echo $PPID')"
}

# No function can be called `trap` either, so it is wrapped by an alias.
__termctl_take_over() {
    __termctl_arm
    \command alias 'trap=__termctl_trap'
    __termctl_note_for_subshells
}

__termctl_arm() {
    __termctl_arm_exit_trap
}

__termctl_stand_alone() {
    \trap __termctl_leave EXIT
}

__termctl_disarm() {
    \command unalias trap 2>/dev/null || \:
    __termctl_disarm_exit_trap
}

__termctl_catch_exit() {
    \command alias 'exit=__termctl_exit'
}

__termctl_exit() {
    __termctl_untraced __termctl_end_own_holds && __termctl_keep_status
    \exit "$@"
}

__termctl_trap() {
    __termctl_untraced __termctl_trap_and_note "$@"
}

__termctl_trap_and_note() {
    __termctl_wrapped_trap "$@"
    case $# in 0) ;; *) __termctl_note_for_subshells ;; esac
}

# busybox sh lists its parent's traps in a subshell that is only `trap`, which behind the alias it is not.
__termctl_note_for_subshells() {
    \eval local __termctl_listing __termctl_exit_trap __termctl_is_armed __termctl_trap_status
    __termctl_listing=''
    __termctl_remember __termctl_inherited "$(\: && trap)"
    \command test "$(trap)" = "$__termctl_inherited" || __termctl_list || \:
    __termctl_remember __termctl_parents_listing "$__termctl_listing"
}

__termctl_show_listing() {
    case ${__termctl_listing%"$__termctl_newline"} in "$__termctl_inherited")
        __termctl_listing=${__termctl_parents_listing:-$__termctl_listing}
        ;;
    esac
    \command printf %s "$__termctl_listing"
}

case ${__termctl_holds-} in ?*) \command alias 'trap=__termctl_trap' ;; esac
