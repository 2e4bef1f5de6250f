# How zsh releases a hold before it ends. Its exit hooks run after the script's own EXIT trap, whenever that
# was set. The traps here cover the ways out that skip the hooks, and the script's own take their place.

__termctl_plain_trap() {
    setopt localoptions nolocaltraps
    builtin trap "$@"
}

__termctl_is_owner() {
    [[ ${__termctl_owner-} == "$$ $ZSH_SUBSHELL" ]]
}

__termctl_arm() {
    emulate -L zsh
    setopt nolocaltraps posixtraps # so that the traps outlast this function
    local name listed
    __termctl_owner="$$ $ZSH_SUBSHELL"
    __termctl_is_look_due=
    typeset -ga zshexit_functions
    zshexit_functions=(${zshexit_functions:#__termctl_leave} __termctl_leave)

    trap >|$TERMCTL_HOLD/traps
    listed=$'\n'$(<$TERMCTL_HOLD/traps)$'\n'
    for name in INT QUIT TERM; do
        [[ $listed == *(" $name"$'\n'|$'\n'"TRAP$name ")* ]] || trap "__termctl_die_of $name" $name
    done
    [[ $listed == *(' '(Z|)ERR$'\n'|$'\n'TRAP(Z|)ERR' ')* ]] ||
        trap '__termctl_status=$?; [[ ! -o errexit ]] || { __termctl_leave_function; exit $__termctl_status; }' ZERR
    # A subshell that runs to its end calls no hook.
    ((ZSH_SUBSHELL == 0)) || [[ $listed == *' EXIT'$'\n'* ]] || trap __termctl_leave EXIT
}

__termctl_disarm() { :; }

__termctl_leave() {
    if __termctl_is_owner; then
        __termctl_release_all
    fi
}

# Inside a function `exit` is put off, and errexit then ends the shell with no hook.
__termctl_leave_function() {
    if [[ ${ZSH_EVAL_CONTEXT%:shfunc*} == *shfunc* ]]; then # a call beside this one
        __termctl_leave
    fi
}
