# A fresh fish reads this after the user's configuration. It lists the bindings when it gets SIGURG at a prompt.

function __termctl_note_prompt --on-event fish_prompt
    set -g __termctl_has_prompt
end

function __termctl_list --on-signal URG
    set -q __termctl_has_prompt; or return
    begin
        bind
        printf 'termctl-command %s\n' (bind --function-names) (functions --all --names) (builtin --names)
        printf 'termctl-%s %s\n' in-use "$fish_bind_mode" TERM "$TERM" PATH "$PATH"
        echo termctl-end
    end >$TERMCTL_LISTING
end

command sh -c "kill -STOP $fish_pid"
