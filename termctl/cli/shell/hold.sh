# shellcheck shell=dash disable=SC2154,SC3013
# The script's side of `termctl hold`, for bash 3.2, zsh, dash and busybox sh, under any of their options.
# With it come __termctl_run (the real command), __termctl_start, and the traps for the shell at hand.
# channel.py describes the exchange.

# Usage: __termctl_hold FOLDER
__termctl_hold() {
    case $- in *i*)
        echo 'termctl: hold is for scripts; at a prompt, use: termctl cbreak --no-echo -- CMD' >&2
        return 3
        ;;
    esac
    __termctl_start "$1" || return 3
    __termctl_depth=$((${__termctl_depth:-0} + 1))
    eval "__termctl_outer_$__termctl_depth=\${TERMCTL_HOLD-}"
    export TERMCTL_HOLD="$1"
    __termctl_read_hangs=
    ! __termctl_is_new_busybox || __termctl_read_hangs=yes
    # A subshell releases only the holds that it began.
    __termctl_is_owner || __termctl_base=$((__termctl_depth - 1))
    __termctl_arm

    # In a fresh subshell, each function call costs a tenth of a key. So the usual request is written out
    # here, with no call. Anything else takes the general way, through __termctl_dispatch.
    __termctl_line=
    # shellcheck disable=SC2317,SC2329,SC2094,SC3067
    termctl() {
        case ${1-}:$__termctl_is_look_due$__termctl_read_hangs:$- in
            *C*) ;;
            read-key::*)
                set -C
                if { [ -O "${TERMCTL_HOLD-}" ] && true >"$TERMCTL_HOLD/0/taken"; } 2>/dev/null; then
                    {
                        printf '%s\0' "$#" "${TERM-}" "${ESCDELAY-}" "$@" >&7
                        # The helper is at work by now, so these cost nothing.
                        exec 8>&-
                        set +C
                        IFS= read -r __termctl_line <&9 || __termctl_finish_line
                        case $__termctl_line in '='*)
                            printf '%s\n' "${__termctl_line#?}"
                            return
                            ;;
                        esac
                        __termctl_take_answer
                    } 7<>"$TERMCTL_HOLD/0/ask" 8<>"$TERMCTL_HOLD/0/answer" 9<"$TERMCTL_HOLD/0/answer" ||
                        __termctl_line=
                    set +C
                    __termctl_conclude "$@"
                    return
                fi
                set +C
                ;;
        esac
        __termctl_dispatch "$@"
    }
}

__termctl_dispatch() {
    case ${1-} in
        release) __termctl_release "$@" ;;
        read-key | flush | typeahead-test)
            [ -z "$__termctl_is_look_due" ] || __termctl_have_owner_look
            __termctl_ask_in_free_slot "$@" || :
            __termctl_conclude "$@"
            ;;
        *) __termctl_run "$@" ;;
    esac
}

# Act on the last line of an answer.
__termctl_conclude() {
    case $__termctl_line in
        [0-9]*) return "$__termctl_line" ;;
        interrupted)
            __termctl_ignores_interrupts || return 130
            termctl "$@"
            ;;
        *) __termctl_run "$@" ;;
    esac
}

__termctl_release() {
    if [ $# -gt 1 ]; then
        __termctl_run "$@"
        return
    fi
    [ "$__termctl_depth" -gt 0 ] || return 0
    local __termctl_line=
    if __termctl_is_held; then
        __termctl_ask last release || :
        # With no answer the helper was killed, and the real command tidies up.
        [ -n "$__termctl_line" ] || __termctl_run release || :
    fi
    eval "TERMCTL_HOLD=\$__termctl_outer_$__termctl_depth"
    [ -n "$TERMCTL_HOLD" ] || unset TERMCTL_HOLD
    __termctl_depth=$((__termctl_depth - 1))
    [ "$__termctl_depth" -gt "$__termctl_base" ] || __termctl_disarm
}

__termctl_release_all() {
    while [ "$__termctl_depth" -gt "$__termctl_base" ]; do
        __termctl_release
    done
}

# Once a folder is gone, anyone could make another of its name.
__termctl_is_held() {
    # shellcheck disable=SC3067
    [ "$__termctl_depth" -gt 0 ] && [ -O "${TERMCTL_HOLD-}" ] && [ -p "$TERMCTL_HOLD/last/ask" ]
}

# As a background job does, or a script that has asked to.
__termctl_ignores_interrupts() {
    # shellcheck disable=SC2016
    /bin/sh -c 'trap "exit 1" INT; kill -s INT $$'
}

__termctl_ask_in_free_slot() {
    local __termctl_slot __termctl_flags="$-" __termctl_mine=
    __termctl_line=
    __termctl_is_held || return 1
    set -C
    for __termctl_slot in 1 2 3; do
        if { true >"$TERMCTL_HOLD/$__termctl_slot/taken"; } 2>/dev/null; then
            __termctl_mine=$__termctl_slot
            break
        fi
    done
    case $__termctl_flags in *C*) ;; *) set +C ;; esac
    [ -n "$__termctl_mine" ] && __termctl_ask "$__termctl_mine" "$@"
}

# Usage: __termctl_ask SLOT ARGUMENTS...
# The answer's last line is left in __termctl_line. Opening a FIFO both ways never blocks, so descriptor 8
# does that for the sake of 9.
# shellcheck disable=SC2094
__termctl_ask() {
    local __termctl_fifo="$TERMCTL_HOLD/$1" __termctl_rest=
    shift
    __termctl_line=
    {
        exec 8>&-
        printf '%s\0' "$#" "${TERM-}" "${ESCDELAY-}" "$@" >&7
        if [ -n "$__termctl_read_hangs" ]; then
            __termctl_rest=$(busybox awk '{ print } /^[^>!]/ { exit }' <&9) || [ $? != 130 ] || __termctl_rest=130
        fi
        __termctl_next_line
        __termctl_take_answer
    } 7<>"$__termctl_fifo/ask" 8<>"$__termctl_fifo/answer" 9<"$__termctl_fifo/answer"
}

__termctl_take_answer() {
    while :; do
        case $__termctl_line in
            '>'*) printf '%s\n' "${__termctl_line#?}" ;;
            '!'*) printf '%s\n' "${__termctl_line#?}" >&2 ;;
            '='*)
                printf '%s\n' "${__termctl_line#?}"
                __termctl_line=0
                return
                ;;
            *) return 0 ;;
        esac
        __termctl_next_line
    done
}

__termctl_next_line() {
    __termctl_line=
    if [ -n "$__termctl_read_hangs" ]; then
        __termctl_line=${__termctl_rest%%"
"*}
        __termctl_rest=${__termctl_rest#"$__termctl_line"}
        __termctl_rest=${__termctl_rest#?}
    else
        IFS= read -r __termctl_line <&9 || __termctl_finish_line
    fi
}

# In busybox 1.38, `read` never returns once any trap on a signal has run.
__termctl_is_new_busybox() {
    [ -z "${BASH_VERSION-}${ZSH_VERSION-}" ] && command -v let >/dev/null || return 1
    case $(busybox 2>&1) in 'BusyBox v1.'[12]?.* | 'BusyBox v1.3'[0-7].*) return 1 ;; esac
}

# A trapped signal can make `read` fail too, but only an end of file does so again and again.
__termctl_finish_line() {
    local __termctl_part __termctl_try
    for __termctl_try in 1 2 3 4 5 6 7 8 9; do
        __termctl_part=
        if IFS= read -r __termctl_part <&9; then
            __termctl_line=$__termctl_line$__termctl_part
            return
        fi
        __termctl_line=$__termctl_line$__termctl_part
    done
    __termctl_line=
}

__termctl_die_of() {
    __termctl_release_all
    __termctl_plain_trap - "$1"
    /bin/sh -c "kill -s $1 \$PPID"
}
