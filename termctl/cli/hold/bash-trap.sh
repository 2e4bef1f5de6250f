# shellcheck shell=bash disable=SC1001,SC2016,SC2034,SC2064,SC2139,SC2154,SC2317
# For bash: the function that wraps `trap`, so that our part stays in the EXIT trap.
#
# Inside a function, bash hides the traps on DEBUG, ERR and RETURN, and brings them back when the function
# returns, unless it has set its own. So the wrapper can set those traps, but can neither list nor remove them.
# It keeps a note of each instead, with the call stack that set it, and removes one by making it empty.

# An INDEX below is a place in this list: 0 for DEBUG, 1 for ERR, and 2 for RETURN.
__termctl_function_traps=(DEBUG ERR RETURN)
__termctl_noted_traps=("$(\builtin trap -p DEBUG)" "$(\builtin trap -p ERR)" "$(\builtin trap -p RETURN)")

# Usage: __termctl_find_stack FRAMES-TO-SKIP
# Sets $__termctl_stack to the calls that led here, the latest first.
__termctl_find_stack() {
    \builtin local __termctl_frame
    __termctl_stack=''
    for ((__termctl_frame = $1; __termctl_frame < ${#FUNCNAME[@]}; __termctl_frame++)); do
        [[ ${FUNCNAME[__termctl_frame]} = source ]] ||
            __termctl_stack+=" ${FUNCNAME[__termctl_frame]}:${BASH_LINENO[__termctl_frame]}"
    done
}
__termctl_find_stack 1
__termctl_noted_stacks=("$__termctl_stack" "$__termctl_stack" "$__termctl_stack")

# Usage: __termctl_has_noted INDEX
__termctl_has_noted() {
    [[ ${__termctl_noted_traps[$1]} = *\'* ]]
}

# The caller of `trap` sees a trap that it has set itself, or that a function which it called has set.
__termctl_caller_sees() {
    __termctl_is_inherited "$1" || [[ ${__termctl_noted_stacks[$1]} = *"$__termctl_stack" ]]
}

# Under `set -E` or `set -T`, bash does not hide the trap.
__termctl_is_inherited() {
    if [[ $1 = 1 ]]; then [[ -o errtrace ]]; else [[ -o functrace ]]; fi
}

# An inherited trap on DEBUG or RETURN would fire inside the wrapper. And an older bash brings a hidden trap
# back even if the function has set its own.
__termctl_must_step_aside() {
    if [[ -o functrace ]] && { __termctl_has_noted 0 || __termctl_has_noted 2; }; then \builtin return 0; fi
    [[ ${BASH_VERSINFO[0]} -lt 5 && ${__termctl_noted_traps[*]} = *\'* ]]
}

__termctl_wrap_trap() {
    \builtin local __termctl_name
    __termctl_name='trap'
    ! \builtin declare -F trap >/dev/null && ! __termctl_must_step_aside || \builtin return 0
    if [[ -o posix ]]; then # there, the builtin comes before a function
        __termctl_name=__termctl_bash_trap
        \builtin alias "trap=$__termctl_name"
    fi
    # What is put off runs as this very function returns, so that the new traps fire for nothing of ours.
    \builtin eval "function $__termctl_name {"'
        { \builtin local __termctl_put_off; __termctl_put_off=; } 2>/dev/null
        __termctl_untraced __termctl_sort_traps "$@" || \builtin return
        [[ -z $__termctl_put_off ]] || \builtin trap -- "\builtin trap - RETURN$__termctl_put_off" RETURN
    }'
}

# From here on, an EXIT trap that the script sets replaces ours, until the next read with --var.
__termctl_step_aside() {
    __termctl_unwrap_trap
    __termctl_remember __termctl_must_recheck yes
}

__termctl_unwrap_trap() {
    \builtin unalias trap 2>/dev/null || \builtin :
    case $(\builtin declare -f trap || \builtin :) in *__termctl_sort_traps*) \builtin unset -f trap ;; esac
}

__termctl_sort_traps() {
    \builtin local __termctl_action __termctl_word __termctl_index __termctl_stack __termctl_result
    __termctl_find_stack 4 # past itself, this function, __termctl_untraced and the wrapper
    if [[ ${1-} = -[lpP]* ]] || ! __termctl_names_function_trap "$@"; then
        __termctl_wrapped_trap "$@"
        \builtin return 0
    fi
    __termctl_action=- __termctl_result=0
    [[ $1 != -- ]] || \builtin shift
    [[ $# = 1 ]] || { __termctl_action=$1 && \builtin shift; }
    for __termctl_word in "$@"; do
        if ! __termctl_names_function_trap "$__termctl_word"; then
            __termctl_wrapped_trap -- "$__termctl_action" "$__termctl_word"
            [[ $__termctl_status = 0 ]] || __termctl_result=$__termctl_status
        elif [[ $__termctl_action = - ]]; then
            __termctl_remove_function_trap "$__termctl_index"
        else
            __termctl_set_function_trap "$__termctl_index" "$__termctl_action"
        fi
    done
    ! __termctl_must_step_aside || __termctl_step_aside
    __termctl_status=$__termctl_result
}

# Tell whether one of the words names such a trap, and set $__termctl_index to which.
__termctl_names_function_trap() {
    \builtin local __termctl_word
    for __termctl_word in "$@"; do
        case $__termctl_word in
            [Dd][Ee][Bb][Uu][Gg]) __termctl_index=0 && \builtin return 0 ;;
            [Ee][Rr][Rr]) __termctl_index=1 && \builtin return 0 ;;
            [Rr][Ee][Tt][Uu][Rr][Nn]) __termctl_index=2 && \builtin return 0 ;;
        esac
    done
    \builtin return 1
}

# Usage: __termctl_set_function_trap INDEX ACTION
__termctl_set_function_trap() {
    \builtin local __termctl_name __termctl_text
    __termctl_name=${__termctl_function_traps[$1]}
    # If this function later removes its trap, bash must bring the outer one back. An empty trap would not do.
    ! __termctl_has_noted "$1" || __termctl_caller_sees "$1" || __termctl_step_aside
    __termctl_text=$(\builtin trap -- "$2" URG && \builtin trap -p URG) # for bash's own way of quoting it
    __termctl_noted_traps[$1]="${__termctl_text% *} $__termctl_name" __termctl_noted_stacks[$1]=$__termctl_stack
    \builtin printf -v __termctl_text '; \\builtin trap -- %q %s' "$2" "$__termctl_name"
    case $__termctl_name in
        ERR) \builtin trap -- "$2" ERR ;;
        DEBUG) __termctl_put_off=$__termctl_put_off$__termctl_text ;;
        RETURN) __termctl_put_off=$__termctl_text$__termctl_put_off ;;
    esac
}

# A function that began the hold may have hidden a trap that we have no note of.
__termctl_remove_function_trap() {
    __termctl_caller_sees "$1" || \builtin return 0
    if __termctl_is_inherited "$1"; then
        \builtin trap - "${__termctl_function_traps[$1]}"
    elif __termctl_has_noted "$1" || [[ ${__termctl_noted_stacks[$1]} != "$__termctl_stack" ]]; then
        \builtin trap '' "${__termctl_function_traps[$1]}"
    fi
    __termctl_noted_traps[$1]='' __termctl_noted_stacks[$1]=$__termctl_stack
}

# In its POSIX mode, `trap -p` also lists the traps that are not set.
__termctl_show_listing() {
    \builtin local __termctl_index __termctl_name __termctl_lists_unset
    __termctl_lists_unset=''
    [[ ${1-} != -p || -z $(\builtin trap -p KILL) ]] || __termctl_lists_unset=yes
    [[ -z $__termctl_lists_unset || -z $__termctl_is_armed || -n $__termctl_exit_trap ]] ||
        \builtin printf 'trap -- - EXIT\n'
    [[ $# = 0 ]] || \builtin shift
    for __termctl_name in "${__termctl_function_traps[@]}"; do
        __termctl_names_function_trap "$__termctl_name"
        [[ $# = 0 ]] || __termctl_is_among "$__termctl_index" "$@" || \builtin continue
        ! __termctl_is_inherited "$__termctl_index" || \builtin continue
        __termctl_listing=${__termctl_listing/trap -- \'\' $__termctl_name$__termctl_newline/}
        __termctl_listing=${__termctl_listing/trap -- - $__termctl_name$__termctl_newline/}
        if __termctl_has_noted "$__termctl_index" && __termctl_caller_sees "$__termctl_index"; then
            # A subshell lists it even from inside a function.
            __termctl_listing=${__termctl_listing/"${__termctl_noted_traps[__termctl_index]}$__termctl_newline"/}
            __termctl_listing+=${__termctl_noted_traps[__termctl_index]}$__termctl_newline
        elif [[ -n $__termctl_lists_unset ]]; then
            __termctl_listing+="trap -- - $__termctl_name$__termctl_newline"
        fi
    done
    \builtin printf %s "$__termctl_listing"
}

# Usage: __termctl_is_among INDEX WORDS...
__termctl_is_among() {
    \builtin local __termctl_index __termctl_word
    for __termctl_word in "${@:2}"; do
        __termctl_names_function_trap "$__termctl_word" && [[ $__termctl_index = "$1" ]] && \builtin return 0
    done
    \builtin return 1
}
