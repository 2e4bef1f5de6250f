# shellcheck shell=bash disable=SC1001,SC2016,SC2034,SC2064,SC2154
# For all shells but zsh. A shell has one EXIT trap, so the script's own goes inside ours, and `trap` is
# wrapped to keep it so, and to leave our part out of its listing. traps.py has the two forms of the trap.

__termctl_trap() {
    \builtin local __termctl_trap_status=0 __termctl_listing='' __termctl_exit_trap='' __termctl_is_armed=''
    case $#:${1-} in
        0: | 1:-- | *:-p | *:-P)
            if __termctl_list "$@"; then
                __termctl_show_listing "$@"
            else
                \builtin trap "$@" || __termctl_trap_status=$?
            fi
            ;;
        *)
            \builtin trap "$@" || __termctl_trap_status=$?
            __termctl_after_trap "$@"
            ;;
    esac
    \builtin return "$__termctl_trap_status"
}

__termctl_after_trap() {
    __termctl_arm_if_named "$@"
}

__termctl_arm_if_named() {
    \builtin local __termctl_word
    for __termctl_word in "$@"; do
        case $__termctl_word in [Ee][Xx][Ii][Tt] | [Ss][Ii][Gg][Ee][Xx][Ii][Tt] | 0 | 00)
            ! __termctl_is_mine "$__termctl_holds" || __termctl_arm
            \builtin return 0
            ;;
        esac
    done
}

__termctl_arm() {
    \builtin local __termctl_trap_status=0 __termctl_listing='' __termctl_exit_trap='' __termctl_is_armed=''
    __termctl_list || \builtin return 0
    case $__termctl_is_armed:$__termctl_exit_trap in
        :) __termctl_stand_alone ;;
        :*) \builtin eval "__termctl_enclose ${__termctl_exit_trap#trap -- }" ;;
    esac
}

__termctl_stand_alone() {
    \builtin trap -- "$__termctl_alone" EXIT
}

__termctl_enclose() {
    \builtin trap -- "$__termctl_before$1$__termctl_after" EXIT
}

__termctl_disarm() {
    \builtin local __termctl_trap_status=0 __termctl_listing='' __termctl_exit_trap='' __termctl_is_armed=''
    __termctl_unwrap_trap
    __termctl_list || \builtin return 0
    \builtin eval "\\builtin ${__termctl_exit_trap:-trap - EXIT}"
}
