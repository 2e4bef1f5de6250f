# shellcheck shell=dash disable=SC2016,SC2154,SC3044
# How bash, dash and busybox sh release a hold before they end.
#
# A shell has one EXIT trap, so the script's own is wrapped in ours. `trap` becomes a function or an alias
# that wraps it again whenever the script sets it. A subshell inherits that but no trap, so our trap on URG
# marks the process that owns the hold.

__termctl_plain_trap() {
    local __termctl_status=0
    [ -z "${BASH_VERSION-}" ] || enable trap
    # shellcheck disable=SC2064
    command trap "$@" || __termctl_status=$?
    __termctl_hide_builtin
    return "$__termctl_status"
}

# In its POSIX mode, bash prefers the builtin to a function.
__termctl_hide_builtin() {
    if [ -n "${BASH_VERSION-}" ] && shopt -qo posix; then
        enable -n trap
    fi
}

__termctl_trap() {
    if [ -n "${__termctl_is_listing-}" ]; then
        __termctl_note_trap "$@"
        return
    fi
    case ${1--p} in -p | -P | -l)
        __termctl_plain_trap "$@"
        return
        ;;
    esac
    [ "$1" != -- ] || shift
    case ${BASH_VERSION:+bash}:${2-}:${3-}:${4-}:${5-}: in
        bash*:RETURN:* | bash*:ERR:* | bash*:DEBUG:*) __termctl_scoped_traps "$@" || return ;;
        *) __termctl_plain_trap -- "$@" || return ;;
    esac
    if __termctl_is_held && __termctl_is_owner; then
        __termctl_wrap_traps
    fi
}

# bash ties three traps to the function that sets them, which is now one of ours. So one on RETURN must let
# our functions return, and one that is only reset would come back when they do.
__termctl_scoped_traps() {
    local __termctl_action="$1" __termctl_name
    shift
    for __termctl_name; do
        case $__termctl_name:$__termctl_action in
            RETURN:- | ERR:- | DEBUG:- | RETURN:) __termctl_plain_trap '' "$__termctl_name" ;;
            RETURN:*) __termctl_plain_trap 'case ${FUNCNAME-} in __termctl_* | trap) ;; *) '"$__termctl_action
;; esac" RETURN ;;
            *) __termctl_plain_trap -- "$__termctl_action" "$__termctl_name" ;;
        esac || return
    done
}

__termctl_note_trap() {
    case ${3#SIG} in
        EXIT) __termctl_on_exit=$2 ;;
        URG) __termctl_on_urg=$2 ;;
        INT | QUIT) __termctl_trapped="$__termctl_trapped ${3#SIG}" ;;
    esac
}

__termctl_take_over_trap() {
    if [ -n "${BASH_VERSION-}" ]; then
        __termctl_hide_builtin
        eval 'trap() { __termctl_trap "$@"; }'
    else
        alias trap=__termctl_trap
    fi
}

# The list of traps is a run of `trap` commands, so our `trap` can read it.
__termctl_is_owner() {
    local __termctl_is_listing=yes
    __termctl_on_exit='' __termctl_on_urg='' __termctl_trapped=''
    __termctl_take_over_trap
    # In a subshell, bash lists its parent's traps until one is set.
    [ -z "${BASH_VERSION-}" ] || __termctl_plain_trap - KILL 2>/dev/null || :
    __termctl_plain_trap >|"$TERMCTL_HOLD/traps"
    # shellcheck disable=SC1091
    . "$TERMCTL_HOLD/traps"
    [ "$__termctl_on_urg" = __termctl_look_again ]
}

__termctl_arm() {
    __termctl_plain_trap __termctl_look_again URG
    __termctl_wrap_traps
    # An alias misses what the shell has parsed already, such as the rest of this function or line.
    __termctl_is_look_due=
    [ -n "${BASH_VERSION-}" ] || __termctl_is_look_due=yes
}

__termctl_wrap_traps() {
    case $__termctl_on_exit in
        __termctl_leave*) ;;
        '') __termctl_plain_trap __termctl_leave EXIT ;;
        *) __termctl_plain_trap "__termctl_leave_first && :
$__termctl_on_exit
__termctl_leave" EXIT ;;
    esac
    # bash runs its EXIT trap when a signal ends it. The others do not. They also put a trap off until the
    # command at hand is done, so one on TERM would keep `kill` waiting for a key.
    [ -z "${BASH_VERSION-}" ] || return 0
    case $__termctl_trapped in *INT*) ;; *) __termctl_plain_trap '__termctl_die_of INT' INT ;; esac
    case $__termctl_trapped in *QUIT*) ;; *) __termctl_plain_trap '__termctl_die_of QUIT' QUIT ;; esac
}

__termctl_disarm() {
    __termctl_plain_trap - URG
    if [ -n "${BASH_VERSION-}" ]; then
        unset -f trap
        enable trap
    else
        unalias trap 2>/dev/null || :
    fi
}

# A request runs in a subshell, so the helper signals the owner to look. That would cut short a `wait`, so a
# background job does not ask for it.
__termctl_have_owner_look() {
    if ! __termctl_is_held || __termctl_ignores_interrupts; then
        return 0
    fi
    if __termctl_is_owner; then
        __termctl_look_again
    elif [ -z "$__termctl_read_hangs" ]; then
        __termctl_ask_in_free_slot nudge || :
    fi
}

__termctl_look_again() {
    __termctl_is_look_due=
    if __termctl_is_held && __termctl_is_owner; then
        __termctl_wrap_traps
    fi
}

__termctl_leave() {
    __termctl_release_all
}

# The script's trap may call `exit`, so the terminal goes back before it. It may set the terminal too, so
# that is done again after it.
__termctl_leave_first() {
    local __termctl_status="$?" __termctl_line=
    while [ "$__termctl_depth" -gt $((__termctl_base + 1)) ]; do
        __termctl_release
    done
    if [ "$__termctl_depth" -gt "$__termctl_base" ] && __termctl_is_held; then
        __termctl_ask last give-back || :
        if [ -n "${BASH_VERSION-}" ] && ! shopt -qo posix; then
            eval 'exit() { __termctl_is_owner && __termctl_release_all; builtin exit "$@"; }'
        fi
    fi
    return "$__termctl_status"
}
