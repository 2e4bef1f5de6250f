# Written by `termctl completion fish`.
# Succeeds if the termctl command on the line is the one given; with none given, if there is none yet.
function __termctl_in --argument-names wanted
    set -l words (commandline -opc)
    set -e words[1]
    contains -- -- $words; and return 1
    while string match -q -- '-*' "$words[1]"
        contains -- $words[1] --tty --term; and set -e words[1]
        set -e words[1]
    end
    test "$words[1]" = "$wanted"
end

function __termctl_key
    set -l prefix (commandline -ct | string replace -r -- '^--[a-z]+=' '' | string replace -r -- '[^+,]*$' '')
    string join \n -- "$prefix"(termctl completion --list key)
end

function __termctl_term
    termctl completion --list term
end

function __termctl_program
    set -l words (commandline -opc)
    set -e words[1..(contains -i -- -- $words)]
    complete --do-complete=(string join -- ' ' (string escape -- $words) (commandline -ct))
end

complete -c termctl -f
complete -c termctl -n 'contains -- -- (commandline -opc)' -a '(__termctl_program)'
# @COMMANDS@
