# shellcheck shell=bash disable=SC1001,SC2016,SC2034,SC2154
# The `termctl` function, and its exchange with the helper, which channel.py describes.
#
# It runs among a script's own functions, aliases, options and traps. So each builtin is called through
# `\builtin`, which code.py rewrites for the shells that lack it, and nothing fails outside a condition.
# In a fresh subshell each call of a function costs a tenth of a key, so there are few.
# The script's traps run in the middle of a wait, so a wait changes no option, IFS or open descriptor.

termctl() {
    \builtin local __termctl_status=130 __termctl_answer=
    case $__termctl_is_look_due in ?*) __termctl_look_once "$@" ;; esac
    case ${1-} in
        read-key | read-line | query | flush | typeahead-test) __termctl_ask "$@" ;;
        release) __termctl_release "$@" ;;
        *) __termctl_answer=elsewhere ;;
    esac
    case $__termctl_answer in
        elsewhere) __termctl_run_instead "$@" ;;
        interrupted) __termctl_go_on_if_ignored "$@" ;;
    esac
    \builtin return "$__termctl_status"
}

# Usage: __termctl_ask WORDS...
# An answer that is output is printed, and one that is code is run. Any other is left in __termctl_answer.
__termctl_ask() {
    \builtin local __termctl_slot=0 __termctl_flags="$-" __termctl_to=218 __termctl_from=219 __termctl_failures=
    __termctl_answer=elsewhere
    # Once a folder is gone, anyone could make another of its name. The name ends in the helper's process.
    \builtin test -O "${TERMCTL_HOLD-}" || \builtin return 0
    case $1 in :*) __termctl_slot=10 ;; esac
    \builtin set -C
    until \builtin kill -0 "${TERMCTL_HOLD##*-}" && \builtin printf '' >"$TERMCTL_HOLD/$__termctl_slot/taken"; do
        case $__termctl_slot in *3) __termctl_slot='' && \builtin break ;; esac
        __termctl_slot=$((__termctl_slot + 1))
    done 2>/dev/null
    case $__termctl_flags in *C*) ;; *) \builtin set +C ;; esac
    case $__termctl_slot in ?*)
        __termctl_exchange "$@" 218<>"$TERMCTL_HOLD/$__termctl_slot/ask" 219<"$TERMCTL_HOLD/$__termctl_slot/answer" ||
            \builtin :
        ;;
    esac
    case $__termctl_answer in
        '='*) __termctl_answer=${__termctl_answer%.} __termctl_status=0 && \builtin printf '%s\n' "${__termctl_answer#?}" ;;
        +*) __termctl_status=0 && \builtin eval "${__termctl_answer#+}" ;;
        gone) __termctl_answer=elsewhere && __termctl_run release ;;
    esac || __termctl_status=3
}

# For the shells whose descriptors end at 9: open the FIFOs on two that the script does not use.
__termctl_exchange_on_free_descriptors() {
    __termctl_to=
    for __termctl_from in 9 8 7 6 5 4 3; do
        \builtin test -e "/dev/fd/$__termctl_from" && \builtin continue
        case $__termctl_to in ?*) \builtin break ;; esac
        __termctl_to=$__termctl_from
    done
    case $__termctl_to in '' | "$__termctl_from") __termctl_to=9 ;; esac
    \builtin eval "__termctl_exchange \"\$@\" $__termctl_to<>\"\$TERMCTL_HOLD/\$__termctl_slot/ask\" \
        $__termctl_from<\"\$TERMCTL_HOLD/\$__termctl_slot/answer\""
}

__termctl_exchange() {
    __termctl_answer=
    case $1 in
        :traps) __termctl_send_traps "$@" ;;
        *) \builtin printf >&"$__termctl_to" '%s\0' "$#" "${TERM-}" "${ESCDELAY-}" "$@" ;;
    esac
    \builtin read -r -u "$__termctl_from" __termctl_answer || __termctl_failures=1
    case $__termctl_failures$__termctl_answer in "$__termctl_mark"*) ;; *) __termctl_read_on ;; esac
    __termctl_answer=${__termctl_answer#"$__termctl_mark"}
}

# A trapped signal can make `read` fail, but only an end of file does so without end.
__termctl_read_on() {
    \builtin local __termctl_has_asked_again=
    while \builtin :; do
        __termctl_answer=
        case $__termctl_failures in
            '') __termctl_let_traps_run ;;
            200) __termctl_answer=gone && \builtin return 0 ;;
            *) __termctl_has_asked_again=yes && \builtin printf >&"$__termctl_to" '%s\0' '?' ;;
        esac
        if \builtin read -r -u "$__termctl_from" __termctl_answer; then
            case $__termctl_answer in "$__termctl_mark"*) \builtin break ;; esac
            __termctl_failures=
        else
            __termctl_failures=$((${__termctl_failures:-0} + 1))
        fi
    done
    case $__termctl_has_asked_again in yes) \builtin printf >&"$__termctl_to" '%s\0' '!' ;; esac
}

# Not every signal wakes `read`, so the helper sends empty lines. In most shells that is all that it takes.
__termctl_let_traps_run() {
    \builtin :
}

# For what the helper cannot do. Asked for variables, the real command prints the helper's answer.
__termctl_run_instead() {
    __termctl_status=0
    if \builtin test -z "$__termctl_holds" || ! __termctl_names_variable "$@"; then
        __termctl_run "$@" || __termctl_status=$?
        \builtin return 0
    fi
    __termctl_answer=$(\builtin export TERMCTL_HOLD_ANSWER=1 && __termctl_run "$@") || __termctl_status=$?
    case $__termctl_answer in
        +*) \builtin eval "${__termctl_answer#+}" ;;
        ?*) \builtin printf '%s\n' "$__termctl_answer" ;;
    esac
}

__termctl_names_variable() {
    \builtin local __termctl_word
    for __termctl_word in "$@"; do
        case $__termctl_word in
            --) \builtin break ;;
            --var | --var=* | --text-var | --text-var=*) \builtin return 0 ;;
        esac
    done
    \builtin return 1
}

# A background job ignores Ctrl-C, and so may a script.
__termctl_go_on_if_ignored() {
    if /bin/sh -c 'trap "exit 1" INT; kill -s INT $$'; then
        __termctl_status=0
        termctl "$@" || __termctl_status=$?
    fi
}

# The answers call these two.
__termctl_say() {
    \builtin printf '%s\n' "$@" || __termctl_status=3
}

__termctl_warn() {
    \builtin printf '%s\n' "$@" >&2 || \builtin :
}
