# shellcheck shell=bash
# Written by `termctl completion bash`.
_termctl() {
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD-1]}
    local command='' options='' words='' prefix='' runs_program='' index word
    COMPREPLY=()
    # bash makes three words of --format=json.
    if [[ $current == = ]]; then
        current=''
    elif [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD-2]}
    fi
    for ((index = 1; index < COMP_CWORD; index++)); do
        word=${COMP_WORDS[index]}
        if [[ -z $command && $word != -* && $word != = ]]; then
            [[ ${COMP_WORDS[index-1]} =~ ^(--tty|--term|=)$ ]] || command=$word
        elif [[ $word == -- && $command =~ ^(@RUNNERS@)$ ]]; then
            runs_program=yes
            break
        fi
    done
    if [[ -n $runs_program ]]; then
        if declare -F _command_offset >/dev/null; then
            _command_offset $((index + 1))
        elif ((index + 1 == COMP_CWORD)); then
            mapfile -t COMPREPLY < <(compgen -c -- "$current")
        else
            compopt -o default
        fi
        return
    fi
    case $command in
# @COMMANDS@
    esac
    [[ $current == -* || -z $words ]] && words=$options
    case $command:$previous in
# @VALUES@
    esac
    case $words in
        @file)
            compopt -o default
            return
            ;;
        @key | @term)
            [[ $words == @key ]] && prefix=${current%"${current##*[+,]}"}
            words=$(termctl completion --list "${words#@}")
            ;;
    esac
    mapfile -t COMPREPLY < <(compgen -P "$prefix" -W "$words" -- "${current#"$prefix"}")
    [[ ${COMPREPLY[0]-} != *+ ]] || compopt -o nospace
}
complete -F _termctl termctl
