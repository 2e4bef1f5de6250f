# shellcheck shell=dash disable=SC2154,SC3013
# The script's side of `termctl hold`, for bash 3.2, zsh, dash and busybox sh, under any of their options.
# With it come __termctl_run (the real command), __termctl_start, and the traps for the shell at hand.
# channel.py describes the exchange.

# Usage: __termctl_hold FOLDER TTY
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
    __termctl_tty=$2
    # A subshell releases only the holds that it began.
    __termctl_is_owner || __termctl_base=$((__termctl_depth - 1))
    __termctl_arm

    # shellcheck disable=SC2317
    termctl() {
        case ${1-} in
            release) __termctl_release "$@" ;;
            read-key | flush | typeahead-test) __termctl_request "$@" ;;
            *) __termctl_run "$@" ;;
        esac
    }
}

__termctl_request() {
    local __termctl_end=
    __termctl_before_request
    if __termctl_is_held && __termctl_is_same_terminal; then
        __termctl_ask_in_free_slot "$@" || :
    fi
    case $__termctl_end in
        [0-9]*) return "$__termctl_end" ;;
        interrupted)
            __termctl_ignores_interrupts || return 130
            __termctl_request "$@"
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
    local __termctl_end=
    if __termctl_is_held; then
        __termctl_ask last release || :
        # With no answer the helper was killed, and the real command tidies up.
        [ -n "$__termctl_end" ] || __termctl_run release || :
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
    [ "$__termctl_depth" -gt 0 ] && [ -O "${TERMCTL_HOLD-}" ] && [ -p "$TERMCTL_HOLD/last.ask" ]
}

__termctl_is_same_terminal() {
    [ -z "$__termctl_tty" ] || [ ! -t 0 ] || [ /dev/stdin -ef "$__termctl_tty" ] || [ /dev/stdin -ef /dev/tty ]
}

# So do background jobs.
__termctl_ignores_interrupts() {
    # shellcheck disable=SC2016
    /bin/sh -c 'trap "exit 1" INT; kill -s INT $$'
}

__termctl_ask_in_free_slot() {
    local __termctl_slot __termctl_flags="$-" __termctl_mine=
    set -C
    for __termctl_slot in 0 1 2 3; do
        if { true >"$TERMCTL_HOLD/$__termctl_slot.taken"; } 2>/dev/null; then
            __termctl_mine=$__termctl_slot
            break
        fi
    done
    case $__termctl_flags in *C*) ;; *) set +C ;; esac
    [ -z "$__termctl_mine" ] || __termctl_ask "$__termctl_mine" "$@"
}

# Usage: __termctl_ask SLOT ARGUMENTS...  It leaves the answer's last line in __termctl_end.
__termctl_ask() {
    [ -z "${ZSH_VERSION-}" ] || emulate -L sh
    local __termctl_fifo="$TERMCTL_HOLD/$1" TMOUT=
    shift
    # Opening a FIFO both ways never blocks. Descriptor 8 does that for the sake of 9, and then moves on.
    # shellcheck disable=SC2094
    {
        # zsh may give `exec` the status of an earlier command.
        if command exec 8<>"$__termctl_fifo.ask" || [ -p "$__termctl_fifo.ask" ]; then
            printf '%s\0' "$#" "${TERM-}" "${ESCDELAY-}" "$@" >&8
            __termctl_take_answer
        fi
    } 8<>"$__termctl_fifo.answer" 9<"$__termctl_fifo.answer"
}

__termctl_take_answer() {
    local __termctl_line='' __termctl_part='' __termctl_failures=0
    # A trapped signal can make `read` fail too, but only an end of file does so again and again.
    while [ "$__termctl_failures" -lt 20 ]; do
        if ! IFS= read -r __termctl_part <&9; then
            __termctl_line=$__termctl_line$__termctl_part __termctl_part=
            __termctl_failures=$((__termctl_failures + 1))
            continue
        fi
        __termctl_line=$__termctl_line$__termctl_part
        case $__termctl_line in
            '>'*) printf '%s\n' "${__termctl_line#?}" ;;
            '!'*) printf '%s\n' "${__termctl_line#?}" >&2 ;;
            *)
                __termctl_end=$__termctl_line
                return 0
                ;;
        esac
        __termctl_line='' __termctl_part=''
    done
}

__termctl_die_of() {
    __termctl_release_all
    __termctl_plain_trap - "$1"
    /bin/sh -c "kill -s $1 \$PPID"
}
