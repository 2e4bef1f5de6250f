# The .zshenv of a fresh zsh. It reads the user's own, which may move $ZDOTDIR, and then leads zsh to our .zshrc.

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
            folder "${ZDOTDIR:-$HOME}" VISUAL "$VISUAL" EDITOR "$EDITOR" scheduled "$zsh_scheduled_events"
        builtin print termctl-end
    } >|$TERMCTL_LISTING
}

__termctl_finish() {
    builtin zle -N __termctl_list
    function TRAPURG { if builtin zle; then builtin zle __termctl_list; fi; builtin return 0 }
    builtin kill -STOP $$
}

__termctl_folder=$ZDOTDIR
__termctl_restore_zdotdir
if [[ -r ${ZDOTDIR:-$HOME}/.zshenv ]]; then builtin source "${ZDOTDIR:-$HOME}/.zshenv"; fi
TERMCTL_ZDOTDIR=${ZDOTDIR-} ZDOTDIR=$__termctl_folder
