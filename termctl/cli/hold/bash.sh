# shellcheck shell=bash disable=SC1001,SC2016,SC2034,SC2064,SC2094,SC2139,SC2154,SC2317
# For bash. It ties the traps on ERR, DEBUG and RETURN to the function that sets them, so no function can
# stand in for `trap` among those. Ours steps aside for good once the script has one.

__termctl_remember __termctl_function_traps "$(\builtin trap -p ERR DEBUG RETURN)"

__termctl_take_over() {
    # In a subshell, bash lists its parent's traps until one is set.
    \builtin trap - KILL 2>/dev/null || \builtin :
    __termctl_arm
    __termctl_wrap_trap
}

__termctl_wrap_trap() {
    \builtin local __termctl_name=trap
    case $__termctl_function_traps in *\'*) \builtin return 0 ;; esac
    ! \builtin declare -F trap >/dev/null || \builtin return 0
    if \builtin shopt -qo posix; then # there, the builtin comes before a function
        __termctl_name=__termctl_bash_trap
        \builtin alias "trap=$__termctl_name"
    fi
    # What is put off runs as this very function returns, so that the new traps fire for nothing of ours.
    \builtin eval "function $__termctl_name {"'
        \builtin local __termctl_put_off= __termctl_depth_of_hold='"${#FUNCNAME[@]}"'
        __termctl_sort_traps "$@" || \builtin return
        case $__termctl_put_off in ?*) \builtin trap -- "\builtin trap - RETURN$__termctl_put_off" RETURN ;; esac
    }'
}

__termctl_unwrap_trap() {
    \builtin unalias trap 2>/dev/null || \builtin :
    case $(\builtin declare -f trap || \builtin :) in *__termctl_sort_traps*) \builtin unset -f trap ;; esac
}

# In its POSIX mode, `trap -p` also lists the traps that are not set.
__termctl_show_listing() {
    case ${1-}:$__termctl_is_armed:$__termctl_exit_trap in -p:yes:)
        case $(\builtin trap -p KILL) in ?*) \builtin printf 'trap -- - EXIT\n' ;; esac
        ;;
    esac
    \builtin printf %s "$__termctl_listing"
}

# Set the traps that any function may, and put the others off.
__termctl_sort_traps() {
    \builtin local __termctl_action=- __termctl_word __termctl_result=0
    if ! __termctl_names_function_trap "$@"; then
        __termctl_trap "$@" || \builtin return
        \builtin return 0
    fi
    case $1 in --) \builtin shift ;; esac
    case $# in 1) ;; *) __termctl_action=$1 && \builtin shift ;; esac
    for __termctl_word in "$@"; do
        if __termctl_names_function_trap "$__termctl_word"; then
            __termctl_put_off_trap "$__termctl_action" "$__termctl_word"
        else
            __termctl_trap -- "$__termctl_action" "$__termctl_word" || __termctl_result=$?
        fi
    done
    \builtin return "$__termctl_result"
}

__termctl_names_function_trap() {
    \builtin local __termctl_word
    case ${1-} in -[lpP]*) \builtin return 1 ;; esac
    for __termctl_word in "$@"; do
        case $__termctl_word in
            [Ee][Rr][Rr] | [Dd][Ee][Bb][Uu][Gg] | [Rr][Ee][Tt][Uu][Rr][Nn]) \builtin return 0 ;;
        esac
    done
    \builtin return 1
}

__termctl_put_off_trap() {
    \builtin local __termctl_command
    case $1 in -)
        # There is none to reset, unless a function that began the hold hid it. That one can only be emptied.
        \builtin test "${#FUNCNAME[@]}" -lt "$__termctl_depth_of_hold" || \builtin return 0
        \builtin set -- '' "$2"
        ;;
    esac
    \builtin printf -v __termctl_command '; \\builtin trap -- %q %s' "$1" "$2"
    case $2 in
        [Dd]*) __termctl_put_off=$__termctl_put_off$__termctl_command ;;
        *) __termctl_put_off=$__termctl_command$__termctl_put_off ;;
    esac
    __termctl_unwrap_trap
    __termctl_remember __termctl_is_look_due yes
}

# The script's EXIT trap may set the terminal and then call `exit`.
__termctl_catch_exit() {
    ! \builtin shopt -qo posix && ! \builtin declare -F exit >/dev/null || \builtin return 0
    \builtin eval 'function exit { __termctl_leave_with "$?" && __termctl_go_on; \builtin exit "$@"; }'
}

__termctl_leave_with() {
    __termctl_leave
    \builtin return "$1"
}

__termctl_is_process() {
    \builtin test "$1" = "${BASHPID:-$(\builtin exec /bin/sh -c 'echo $PPID')}"
}
