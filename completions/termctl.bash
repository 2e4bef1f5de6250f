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
        elif [[ $word == -- && $command =~ ^(raw|cbreak|halfdelay|echo|keypad)$ ]]; then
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
        '') options='--tty --term --version --help' words='watch-keys read-key raw cbreak halfdelay echo keypad status save restore reset flush typeahead-test decode keys doctor completion help' ;;
        watch-keys) options='--format --count --until --quiet --timeout --esc-delay --notimeout --protocol --mouse --paste --focus --bind --raw --cbreak --echo --no-echo --keypad --no-keypad --meta --no-meta --nl --no-nl --qiflush --no-qiflush --intrflush --no-intrflush --tty --term --help' words='' ;;
        read-key) options='--prompt --accept --format --timeout --esc-delay --notimeout --protocol --mouse --paste --focus --bind --raw --cbreak --echo --no-echo --keypad --no-keypad --meta --no-meta --nl --no-nl --qiflush --no-qiflush --intrflush --no-intrflush --tty --term --help' words='' ;;
        raw) options='--echo --no-echo --keypad --no-keypad --meta --no-meta --nl --no-nl --qiflush --no-qiflush --intrflush --no-intrflush --format --count --until --quiet --timeout --esc-delay --notimeout --protocol --mouse --paste --focus --bind --tty --term --help' words='on off' ;;
        cbreak) options='--echo --no-echo --keypad --no-keypad --meta --no-meta --nl --no-nl --qiflush --no-qiflush --intrflush --no-intrflush --format --count --until --quiet --timeout --esc-delay --notimeout --protocol --mouse --paste --focus --bind --tty --term --help' words='on off' ;;
        halfdelay) options='--echo --no-echo --keypad --no-keypad --meta --no-meta --nl --no-nl --qiflush --no-qiflush --intrflush --no-intrflush --format --count --until --quiet --timeout --esc-delay --notimeout --protocol --mouse --paste --focus --bind --tty --term --help' words='on off' ;;
        echo) options='--echo --no-echo --keypad --no-keypad --meta --no-meta --nl --no-nl --qiflush --no-qiflush --intrflush --no-intrflush --format --count --until --quiet --timeout --esc-delay --notimeout --protocol --mouse --paste --focus --bind --raw --cbreak --tty --term --help' words='on off' ;;
        keypad) options='--echo --no-echo --keypad --no-keypad --meta --no-meta --nl --no-nl --qiflush --no-qiflush --intrflush --no-intrflush --format --count --until --quiet --timeout --esc-delay --notimeout --protocol --mouse --paste --focus --bind --raw --cbreak --tty --term --help' words='on off' ;;
        status) options='--format --is --tty --help' words='' ;;
        save) options='--tty --help' words='' ;;
        restore) options='--tty --help' words='' ;;
        reset) options='--tty --term --help' words='' ;;
        flush) options='--tty --help' words='' ;;
        typeahead-test) options='--seconds --fd --flush --check --format --tty --term --help' words='' ;;
        decode) options='--hex --format --keypad --no-keypad --bind --term --help' words='' ;;
        keys) options='--format --keypad --no-keypad --bind --term --help' words=@key ;;
        doctor) options='--format --tty --term --help' words='' ;;
        completion) options='--list --help' words='bash zsh fish' ;;
        help) options=--help words='watch-keys read-key raw cbreak halfdelay echo keypad status save restore reset flush typeahead-test decode keys doctor completion help' ;;
    esac
    [[ $current == -* || -z $words ]] && words=$options
    case $command:$previous in
        :--tty | watch-keys:--tty | read-key:--tty | raw:--tty | cbreak:--tty | halfdelay:--tty | echo:--tty | keypad:--tty | status:--tty | save:--tty | restore:--tty | reset:--tty | flush:--tty | typeahead-test:--tty | doctor:--tty) words=@file ;;
        :--term | watch-keys:--term | read-key:--term | raw:--term | cbreak:--term | halfdelay:--term | echo:--term | keypad:--term | reset:--term | typeahead-test:--term | decode:--term | keys:--term | doctor:--term) words=@term ;;
        watch-keys:--format | read-key:--format | raw:--format | cbreak:--format | halfdelay:--format | echo:--format | keypad:--format | decode:--format | keys:--format) words='table tsv json name keyname unctrl code hex' ;;
        watch-keys:--count | watch-keys:--timeout | watch-keys:--esc-delay | read-key:--prompt | read-key:--timeout | read-key:--esc-delay | raw:--count | raw:--timeout | raw:--esc-delay | cbreak:--count | cbreak:--timeout | cbreak:--esc-delay | halfdelay:--count | halfdelay:--timeout | halfdelay:--esc-delay | echo:--count | echo:--timeout | echo:--esc-delay | keypad:--count | keypad:--timeout | keypad:--esc-delay | typeahead-test:--seconds | typeahead-test:--fd) words='' ;;
        watch-keys:--until | read-key:--accept | raw:--until | cbreak:--until | halfdelay:--until | echo:--until | keypad:--until) words=@key ;;
        watch-keys:--protocol | read-key:--protocol | raw:--protocol | cbreak:--protocol | halfdelay:--protocol | echo:--protocol | keypad:--protocol) words='legacy auto kitty kitty-all modify-other-keys' ;;
        watch-keys:--bind | read-key:--bind | raw:--bind | cbreak:--bind | halfdelay:--bind | echo:--bind | keypad:--bind | decode:--bind | keys:--bind) words='bash inputrc zsh fish tmux vim' ;;
        status:--format | typeahead-test:--format | doctor:--format) words='table json' ;;
        status:--is) words='raw cbreak cooked halfdelay echo nl meta qiflush' ;;
        completion:--list) words='key term' ;;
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
