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
        elif [[ $word == -- && $command =~ ^(doctor|trace|release|raw|cbreak|cooked|halfdelay|echo|keypad)$ ]]; then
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
        '') options='--tty --term --version --help' words='watch-keys doctor trace keys decode typeahead-test read-key read-line query hold release raw cbreak cooked halfdelay echo keypad status save restore reset flush completion help' ;;
        watch-keys) options='--format --count --until --quiet --timeout --esc-delay --notimeout --protocol --mouse --paste --focus --bind --action --raw --cbreak --echo --no-echo --keypad --no-keypad --meta --no-meta --nl --no-nl --qiflush --no-qiflush --intrflush --no-intrflush --tty --term --help' words='' ;;
        doctor) options='--in --timeout --format --tty --term --help' words=@key ;;
        trace) options='--log --format --show-text --check --wait-for --type --press --signal --timeout --expect-status --tty --term --help' words='' ;;
        keys) options='--format --keypad --no-keypad --bind --action --term --help' words=@key ;;
        decode) options='--hex --format --keypad --no-keypad --bind --action --term --help' words='' ;;
        typeahead-test) options='--seconds --fd --flush --check --format --tty --term --help' words='' ;;
        read-key) options='--prompt --var --text-var --accept --default --resize --format --timeout --esc-delay --notimeout --protocol --mouse --paste --focus --bind --action --raw --cbreak --echo --no-echo --keypad --no-keypad --meta --no-meta --nl --no-nl --qiflush --no-qiflush --intrflush --no-intrflush --tty --term --help' words='' ;;
        read-line) options='--prompt --value --default --mask --hidden --timeout --max-length --var --tty --term --help' words='' ;;
        query) options='--format --timeout --if-idle --var --tty --term --help' words='cursor size background foreground theme name protocol' ;;
        hold) options='--raw --cbreak --echo --no-echo --keypad --no-keypad --meta --no-meta --nl --no-nl --qiflush --no-qiflush --intrflush --no-intrflush --signals --no-signals --flow-control --no-flow-control --char --alt-screen --hide-cursor --esc-delay --notimeout --protocol --mouse --paste --focus --tty --term --help' words='' ;;
        release) options=--help words='' ;;
        raw) options='--echo --no-echo --keypad --no-keypad --meta --no-meta --nl --no-nl --qiflush --no-qiflush --intrflush --no-intrflush --signals --no-signals --flow-control --no-flow-control --char --alt-screen --hide-cursor --format --count --until --quiet --timeout --esc-delay --notimeout --protocol --mouse --paste --focus --bind --action --tty --term --help' words='on off' ;;
        cbreak) options='--echo --no-echo --keypad --no-keypad --meta --no-meta --nl --no-nl --qiflush --no-qiflush --intrflush --no-intrflush --signals --no-signals --flow-control --no-flow-control --char --alt-screen --hide-cursor --format --count --until --quiet --timeout --esc-delay --notimeout --protocol --mouse --paste --focus --bind --action --tty --term --help' words='on off' ;;
        cooked) options='--echo --no-echo --keypad --no-keypad --meta --no-meta --nl --no-nl --qiflush --no-qiflush --intrflush --no-intrflush --signals --no-signals --flow-control --no-flow-control --char --alt-screen --hide-cursor --format --count --until --quiet --timeout --esc-delay --notimeout --protocol --mouse --paste --focus --bind --action --tty --term --help' words='on off' ;;
        halfdelay) options='--echo --no-echo --keypad --no-keypad --meta --no-meta --nl --no-nl --qiflush --no-qiflush --intrflush --no-intrflush --signals --no-signals --flow-control --no-flow-control --char --alt-screen --hide-cursor --format --count --until --quiet --timeout --esc-delay --notimeout --protocol --mouse --paste --focus --bind --action --tty --term --help' words='on off' ;;
        echo) options='--echo --no-echo --keypad --no-keypad --meta --no-meta --nl --no-nl --qiflush --no-qiflush --intrflush --no-intrflush --signals --no-signals --flow-control --no-flow-control --char --alt-screen --hide-cursor --format --count --until --quiet --timeout --esc-delay --notimeout --protocol --mouse --paste --focus --bind --action --raw --cbreak --tty --term --help' words='on off' ;;
        keypad) options='--echo --no-echo --keypad --no-keypad --meta --no-meta --nl --no-nl --qiflush --no-qiflush --intrflush --no-intrflush --signals --no-signals --flow-control --no-flow-control --char --alt-screen --hide-cursor --format --count --until --quiet --timeout --esc-delay --notimeout --protocol --mouse --paste --focus --bind --action --raw --cbreak --tty --term --help' words='on off' ;;
        status) options='--format --is --tty --help' words='' ;;
        save) options='--tty --help' words='' ;;
        restore) options='--tty --help' words='' ;;
        reset) options='--tty --term --help' words='' ;;
        flush) options='--tty --help' words='' ;;
        completion) options='--list --help' words='bash zsh fish' ;;
        help) options=--help words='watch-keys doctor trace keys decode typeahead-test read-key read-line query hold release raw cbreak cooked halfdelay echo keypad status save restore reset flush completion help' ;;
    esac
    [[ $current == -* || -z $words ]] && words=$options
    case $command:$previous in
        :--tty | watch-keys:--tty | doctor:--tty | trace:--log | trace:--tty | typeahead-test:--tty | read-key:--tty | read-line:--tty | query:--tty | hold:--tty | raw:--tty | cbreak:--tty | cooked:--tty | halfdelay:--tty | echo:--tty | keypad:--tty | status:--tty | save:--tty | restore:--tty | reset:--tty | flush:--tty) words=@file ;;
        :--term | watch-keys:--term | doctor:--term | trace:--term | keys:--term | decode:--term | typeahead-test:--term | read-key:--term | read-line:--term | query:--term | hold:--term | raw:--term | cbreak:--term | cooked:--term | halfdelay:--term | echo:--term | keypad:--term | reset:--term) words=@term ;;
        watch-keys:--format | keys:--format | decode:--format | read-key:--format | raw:--format | cbreak:--format | cooked:--format | halfdelay:--format | echo:--format | keypad:--format) words='table tsv json name text keyname unctrl code hex bind' ;;
        watch-keys:--count | watch-keys:--timeout | watch-keys:--esc-delay | watch-keys:--action | doctor:--timeout | trace:--wait-for | trace:--type | trace:--signal | trace:--timeout | trace:--expect-status | keys:--action | decode:--action | typeahead-test:--seconds | typeahead-test:--fd | read-key:--prompt | read-key:--var | read-key:--text-var | read-key:--timeout | read-key:--esc-delay | read-key:--action | read-line:--prompt | read-line:--value | read-line:--default | read-line:--mask | read-line:--timeout | read-line:--max-length | read-line:--var | query:--timeout | query:--var | hold:--char | hold:--esc-delay | raw:--char | raw:--count | raw:--timeout | raw:--esc-delay | raw:--action | cbreak:--char | cbreak:--count | cbreak:--timeout | cbreak:--esc-delay | cbreak:--action | cooked:--char | cooked:--count | cooked:--timeout | cooked:--esc-delay | cooked:--action | halfdelay:--char | halfdelay:--count | halfdelay:--timeout | halfdelay:--esc-delay | halfdelay:--action | echo:--char | echo:--count | echo:--timeout | echo:--esc-delay | echo:--action | keypad:--char | keypad:--count | keypad:--timeout | keypad:--esc-delay | keypad:--action) words='' ;;
        watch-keys:--until | trace:--press | read-key:--accept | read-key:--default | raw:--until | cbreak:--until | cooked:--until | halfdelay:--until | echo:--until | keypad:--until) words=@key ;;
        watch-keys:--protocol | read-key:--protocol | hold:--protocol | raw:--protocol | cbreak:--protocol | cooked:--protocol | halfdelay:--protocol | echo:--protocol | keypad:--protocol) words='legacy auto kitty kitty-all modify-other-keys' ;;
        watch-keys:--bind | keys:--bind | decode:--bind | read-key:--bind | raw:--bind | cbreak:--bind | cooked:--bind | halfdelay:--bind | echo:--bind | keypad:--bind) words='bash inputrc zsh fish tmux vim nvim' ;;
        doctor:--in) words='bash zsh fish readline tmux vi vim nvim none' ;;
        doctor:--format | trace:--format | typeahead-test:--format | status:--format) words='table json' ;;
        query:--format) words='text json' ;;
        status:--is) words='raw cbreak cooked halfdelay echo nl meta qiflush signals flow-control' ;;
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
