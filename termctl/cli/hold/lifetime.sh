# shellcheck shell=bash disable=SC1001,SC2016,SC2064,SC2154
# When a hold begins and ends. requests.sh has the rules that this code keeps.
#
# __termctl_holds has a line for each hold, the latest first: the process that began it, and the value that
# TERMCTL_HOLD had before. Each shell's own file sees to it that __termctl_leave runs before that process
# ends: with __termctl_take_over at the beginning, __termctl_arm at any time, and __termctl_disarm at the end.

# Usage: __termctl_begin PROCESS FOLDER
__termctl_begin() {
    __termctl_remember __termctl_holds "$1 ${TERMCTL_HOLD-}$__termctl_newline${__termctl_holds-}"
    __termctl_remember __termctl_is_look_due yes
    \builtin export TERMCTL_HOLD="$2"
    __termctl_take_over "$1"
}

# Set a variable of ours, and keep it from the programs that the script runs.
__termctl_remember() {
    case $- in
        *a*) \builtin set +a && \builtin eval "$1=\$2" && \builtin set -a ;;
        *) \builtin eval "$1=\$2" ;;
    esac
}

# Usage: __termctl_is_mine HOLDS
__termctl_is_mine() {
    case $1 in '') \builtin return 1 ;; esac
    __termctl_is_process "${1%% *}"
}

__termctl_is_process() {
    \builtin test "$1" = "$(\builtin exec /bin/sh -c 'echo $PPID')"
}

# A trap may have been set where we could not see it. Look once, in a call that need not be in a subshell.
__termctl_look_once() {
    case ${1-} in flush | typeahead-test) ;; *) __termctl_names_variable "$@" || \builtin return 0 ;; esac
    __termctl_remember __termctl_is_look_due ''
    ! __termctl_is_mine "$__termctl_holds" || __termctl_arm
}

__termctl_release() {
    __termctl_status=0
    if \builtin test "$#" -eq 1; then
        ! __termctl_is_my_last || __termctl_disarm
        __termctl_end_hold
    elif \builtin test "$#" -gt 2 && \builtin test "x$2" = x--; then
        \builtin shift 2
        __termctl_lend "$@"
    else
        __termctl_run_instead "$@"
    fi
}

__termctl_is_my_last() {
    __termctl_is_mine "$__termctl_holds" && ! __termctl_is_mine "${__termctl_holds#*"$__termctl_newline"}"
}

# The command stands in no condition, which would turn `set -e` off inside a function of the script's.
__termctl_lend() {
    __termctl_tell :lend
    "$@"
    __termctl_status=$?
    __termctl_tell :reclaim
}

# Ask, and leave the caller's status alone.
__termctl_tell() {
    \builtin local __termctl_status=0 __termctl_answer=
    __termctl_ask "$@"
}

__termctl_end_hold() {
    case $__termctl_holds in '') \builtin return 0 ;; esac
    \builtin local __termctl_outer="${__termctl_holds%%"$__termctl_newline"*}" __termctl_answer='' __termctl_status=0
    __termctl_ask :release
    # If the helper was killed together with its guardian, the real command tidies up.
    case $__termctl_answer in elsewhere)
        \builtin test ! -d "${TERMCTL_HOLD-}" || __termctl_run release || \builtin :
        ;;
    esac
    __termctl_remember __termctl_holds "${__termctl_holds#*"$__termctl_newline"}"
    case ${__termctl_outer#* } in
        '') \builtin unset TERMCTL_HOLD ;;
        *) \builtin export TERMCTL_HOLD="${__termctl_outer#* }" ;;
    esac
}

__termctl_leave() {
    while __termctl_is_mine "$__termctl_holds"; do
        __termctl_end_hold
    done
}

__termctl_leave_alone() {
    __termctl_leave
}

# Before the script's own EXIT trap, which may end the shell. What that trap then sets is the script's doing.
__termctl_give_back() {
    \builtin local __termctl_ending="$?"
    while __termctl_is_mine "${__termctl_holds#*"$__termctl_newline"}"; do
        __termctl_end_hold
    done
    if __termctl_is_mine "$__termctl_holds"; then
        __termctl_tell :give-back
        __termctl_catch_exit
    fi
    \builtin return "$__termctl_ending"
}

__termctl_catch_exit() {
    \builtin :
}

# After `&&`, this keeps a status from counting as an error, and leaves it in `$?`.
__termctl_go_on() {
    \builtin :
}

# Usage: __termctl_list ARGUMENTS-OF-TRAP...
# Sets __termctl_listing to what `trap` prints but for our part, __termctl_exit_trap to the EXIT trap's line
# in that, and __termctl_is_armed. Fails if the helper is not there to read it.
__termctl_list() {
    \builtin local __termctl_status=1 __termctl_answer=
    __termctl_ask :traps "$@"
    \builtin return "$__termctl_status"
}

# No shell but bash and busybox sh lists its traps inside `$(…)`, so they go by way of the helper.
__termctl_send_traps() {
    \builtin shift
    \builtin printf >&"$__termctl_to" '%s\0' 2 '' '' :traps
    \builtin trap "$@" >&"$__termctl_to" || __termctl_trap_status=$?
    \builtin printf >&"$__termctl_to" '%s\0' ''
}
