# shellcheck shell=bash disable=SC1001,SC2016,SC2034,SC2064,SC2094,SC2139,SC2154,SC2317
# For bash. common.sh says what a shell's file provides.

if [[ -o allexport ]]; then \builtin set +a && __termctl_exports=yes; else __termctl_exports=''; fi
__termctl_shell='bash' __termctl_builtin=builtin __termctl_special=builtin __termctl_claim='true' __termctl_separator='; '
__termctl_newline=$'\n' __termctl_mark=$'\036'

__termctl_send() {
    \builtin printf '%s\0' "$@" >&"$__termctl_to"
}

__termctl_receive() {
    \builtin read -r -u "$__termctl_from" __termctl_line && __termctl_outcome='line' || __termctl_outcome='cut'
}

__termctl_print() {
    \builtin printf '%b\n' "$1"
}

__termctl_unescape() {
    \builtin printf -v __termctl_text %b "$1"
}

__termctl_assign() {
    \builtin printf -v "$1" %s "$2"
}

__termctl_takes_text() {
    \builtin printf -v "$1" '1*1' && [[ ${!1} = *'*'* ]]
}

# High descriptors are out of the script's way, but `ulimit -n` may forbid them.
__termctl_open_and_exchange() {
    if \builtin : 2>&- 219>&1; then
        __termctl_exchange "$@" 218<>"$TERMCTL_HOLD/$__termctl_slot/ask" 219<"$TERMCTL_HOLD/$__termctl_slot/answer"
    else
        __termctl_exchange_on_free_descriptors "$@"
    fi
}

__termctl_let_traps_run() {
    \builtin :
}

__termctl_before_failing() {
    \builtin :
}

__termctl_is_process() {
    [[ $1 = "${BASHPID:-$(\builtin exec /bin/sh -c 'echo $PPID')}" ]]
}

__termctl_take_over() {
    # In a subshell, bash lists its parent's traps until one is set.
    \builtin trap - KILL 2>/dev/null || \builtin :
    __termctl_arm
    __termctl_wrap_trap
}

__termctl_arm() {
    __termctl_arm_exit_trap
}

__termctl_stand_alone() {
    \builtin trap -- __termctl_leave EXIT
}

__termctl_disarm() {
    __termctl_unwrap_trap
    __termctl_disarm_exit_trap
}

__termctl_catch_exit() {
    [[ ! -o posix ]] && ! \builtin declare -F exit >/dev/null || \builtin return 0
    \builtin eval 'function exit { __termctl_untraced __termctl_end_own_holds && __termctl_keep_status; \builtin exit "$@"; }'
    \builtin export -fn exit # `set -a` would hand it to every bash that the trap starts
}
