#compdef termctl
# Written by `termctl completion zsh`.
_termctl_key() {
    local -a names=(${(f)"$(termctl completion --list key)"})
    compset -P '*[+,]'
    compadd -S '' -- ${(M)names:#*+}
    compadd -- ${names:#*+}
}

_termctl_term() {
    compadd -- ${(f)"$(termctl completion --list term)"}
}

_termctl() {
    local dashes=${words[(ie)--]}
    if ((dashes < CURRENT && ${words[(i)(@RUNNERS@)]} < dashes)); then
        shift $dashes words
        ((CURRENT -= dashes))
        _normal
        return
    fi
    local context state state_descr line
    local -A opt_args
    local -a commands=(
# @SUMMARIES@
    )
    local -a root_options=(
# @ROOT@
    )
    _arguments $root_options '1:command:{_describe command commands}' '*::argument:->arguments'
    [[ $state == arguments ]] || return
    case $words[1] in
# @COMMANDS@
    esac
}

if [[ $funcstack[1] == _termctl ]]; then
    _termctl "$@"
else
    compdef _termctl termctl
fi
