# A fresh zsh reads this file under each of the names .zshenv, .zprofile, .zshrc and .zlogin. Each time, it reads the
# user's file of that name, with $ZDOTDIR as the user has it. After the last, it sets up the listing of the bindings.

if [[ -z ${__termctl_folder-} ]]; then # only the first time, so that the user's aliases do not reach these
    __termctl_folder=$ZDOTDIR

    __termctl_restore_zdotdir() {
        if [[ -n $TERMCTL_ZDOTDIR ]]; then builtin export ZDOTDIR=$TERMCTL_ZDOTDIR; else builtin unset ZDOTDIR; fi
    }

    # This runs as a widget, at the prompt.
    __termctl_list() {
        builtin emulate -L zsh
        builtin zmodload zsh/zleparameter zsh/parameter zsh/sched
        local keymap widget
        {
            for keymap in $keymaps; do
                builtin print -r "termctl-keymap $keymap"
                builtin bindkey -M $keymap
            done
            for widget in ${(k)widgets}; do
                case $widgets[$widget] in
                    user:*) (( ! $+functions[${widgets[$widget]#user:}] )) || builtin print -r "termctl-widget $widget" ;;
                    builtin | completion:*) builtin print -r "termctl-widget $widget" ;;
                esac
            done
            builtin printf 'termctl-%s %s\n' in-use "$KEYMAP" main "$(builtin bindkey -lL main)" TERM "$TERM" \
                folder "${ZDOTDIR:-$HOME}" VISUAL "$VISUAL" EDITOR "$EDITOR" pending "$zsh_scheduled_events$(builtin zle -F)"
            builtin print termctl-end
        } >|$TERMCTL_LISTING
    }

    __termctl_finish() {
        builtin zle -N __termctl_list
        function TRAPURG { if builtin zle; then builtin zle __termctl_list; fi; builtin return 0 }
        builtin kill -STOP $$
    }
fi

__termctl_restore_zdotdir
__termctl_name=${${(%):-%N}:t}
__termctl_file=${ZDOTDIR:-$HOME}/$__termctl_name
if [[ $__termctl_name = .zshrc && -n $TERMCTL_STARTUP ]]; then __termctl_file=$TERMCTL_STARTUP; fi # it is on trial
if [[ -r $__termctl_file ]]; then builtin source "$__termctl_file"; fi

if [[ $__termctl_name = .zlogin || ($__termctl_name = .zshrc && ! -o login) ]]; then
    __termctl_finish
else
    TERMCTL_ZDOTDIR=${ZDOTDIR-} ZDOTDIR=$__termctl_folder
fi
