# For zsh. Its exit hooks run after the script's own EXIT trap, whenever that was set, so `trap` needs no
# wrapper. Two ways out skip the hooks, and get a trap if the script has none: errexit, and a subshell's end.

__termctl_take_over() {
    \builtin setopt localoptions noallexport noksharrays unset
    \builtin typeset -ga zshexit_functions
    zshexit_functions=("${(@)zshexit_functions:#__termctl_leave}" __termctl_leave)
    __termctl_arm
}

__termctl_arm() {
    \builtin setopt localoptions nolocaltraps posixtraps # so that the traps outlast this function
    \builtin local __termctl_trap_status=0 __termctl_listing= __termctl_exit_trap= __termctl_is_armed=
    [[ -o errexit || $ZSH_SUBSHELL != 0 ]] && __termctl_list || \builtin return 0
    case $__termctl_newline$__termctl_listing in
        *ERR$__termctl_newline* | *${__termctl_newline}TRAPZERR* | *${__termctl_newline}TRAPERR*) ;;
        *) [[ ! -o errexit ]] || \builtin trap __termctl_on_error ZERR ;;
    esac
    [[ $ZSH_SUBSHELL = 0 || -n $__termctl_exit_trap ]] || \builtin trap __termctl_leave EXIT
}

__termctl_on_error() {
    [[ ! -o errexit ]] || __termctl_give_back || \builtin :
}

__termctl_disarm() {
    \builtin setopt localoptions nolocaltraps noallexport noksharrays unset
    \builtin local __termctl_trap_status=0 __termctl_listing= __termctl_exit_trap= __termctl_is_armed=
    zshexit_functions=("${(@)zshexit_functions:#__termctl_leave}")
    __termctl_list || \builtin return 0
    case $__termctl_listing in *__termctl_on_error*) \builtin trap - ZERR ;; esac
}

# zsh holds WINCH back until it next reads a line of code.
__termctl_let_traps_run() {
    \builtin . /dev/null
}

__termctl_eval() {
    \builtin setopt localoptions nowarncreateglobal
    \builtin eval "$1"
}
