# For zsh. common.sh says what a shell's file provides.

if [[ -o allexport ]]; then
    \builtin set +a && \builtin typeset -g __termctl_exports=yes
else
    \builtin typeset -g __termctl_exports=''
fi
# zsh may be set to warn of a variable that a function creates.
\builtin typeset -g __termctl_shell=zsh __termctl_builtin=builtin __termctl_special=builtin __termctl_separator='; ' \
    __termctl_newline=$'\n' __termctl_mark=$'\036' __termctl_holds="${__termctl_holds-}" \
    __termctl_must_recheck="${__termctl_must_recheck-}" __termctl_released_by="${__termctl_released_by-}"

# Tell whether zsh is set to warn of a function that sets its caller's variable, as ours do.
__termctl_warns() {
    [[ -o warnnestedvar ]]
}

# With its option clobber_empty, zsh would claim an empty file a second time.
\builtin typeset -g __termctl_claim=echo

# zsh may run a trap in the middle of a builtin, so standard output must stay the script's.
__termctl_send() {
    \builtin print -rN -u"$__termctl_to" -- "$@"
}

__termctl_receive() {
    # After a trap's `return` or `break`, zsh would still finish a list of `&&` and `||`.
    if \builtin read -r -u "$__termctl_from" __termctl_line; then __termctl_outcome=line; else __termctl_outcome=cut; fi
}

__termctl_print() {
    \builtin printf '%b\n' "$1"
}

__termctl_unescape() {
    \builtin printf -v __termctl_text %b "$1"
}

__termctl_assign() {
    \builtin setopt localoptions nowarncreateglobal nowarnnestedvar
    \builtin eval "$1=\$2"
}

__termctl_takes_text() {
    [[ ${(tP)1-} != integer* && ${(tP)1-} != float* ]]
}

__termctl_open_and_exchange() {
    __termctl_exchange_on_free_descriptors "$@"
}

# zsh holds WINCH back until it next reads a line of code.
__termctl_let_traps_run() {
    \builtin . /dev/null
}

__termctl_before_failing() {
    \builtin :
}

__termctl_is_process() {
    [[ $1 = "$(\builtin exec /bin/sh -c 'echo $PPID')" ]]
}

# The exit hooks run after the script's own EXIT trap, whenever that was set, so `trap` needs no wrapper.
__termctl_take_over() {
    \builtin setopt localoptions noksharrays unset
    \builtin typeset -ga zshexit_functions
    zshexit_functions=("${(@)zshexit_functions:#__termctl_leave}" __termctl_leave)
    __termctl_arm
}

# Two ways out skip the hooks, and get a trap if the script has none: errexit, and a subshell's end.
__termctl_arm() {
    \builtin setopt localoptions nolocaltraps posixtraps # so that the traps outlast this function
    \builtin local __termctl_listing __termctl_exit_trap __termctl_is_armed __termctl_trap_status
    [[ -o errexit || $ZSH_SUBSHELL != 0 ]] && __termctl_list || \builtin return 0
    case $__termctl_newline$__termctl_listing in
        *ERR$__termctl_newline* | *${__termctl_newline}TRAPZERR* | *${__termctl_newline}TRAPERR*) ;;
        *) [[ ! -o errexit ]] || \builtin trap __termctl_on_error ZERR ;;
    esac
    [[ $ZSH_SUBSHELL = 0 || -n $__termctl_exit_trap ]] || \builtin trap __termctl_leave EXIT
}

# Under errexit, zsh runs the script's EXIT trap only if the failure is outside any function.
__termctl_on_error() {
    [[ -o errexit ]] || \builtin return 0
    if ((${#funcstack[@]} > 1)); then
        __termctl_leave
    else
        __termctl_untraced __termctl_join_exit_trap || \builtin :
    fi
}

__termctl_join_exit_trap() {
    \builtin setopt localoptions nolocaltraps posixtraps
    ! __termctl_is_mine "$__termctl_holds" || __termctl_arm_exit_trap
}

# This is reached only from there, when the script has no EXIT trap to join. So the hold can end at once.
__termctl_stand_alone() {
    __termctl_end_own_holds
}

__termctl_catch_exit() {
    \builtin :
}

__termctl_disarm() {
    \builtin setopt localoptions nolocaltraps noallexport noksharrays unset
    \builtin local __termctl_listing __termctl_exit_trap __termctl_is_armed __termctl_trap_status
    zshexit_functions=("${(@)zshexit_functions:#__termctl_leave}")
    __termctl_list || \builtin return 0
    case $__termctl_listing in *__termctl_on_error*) \builtin trap - ZERR ;; esac
}
