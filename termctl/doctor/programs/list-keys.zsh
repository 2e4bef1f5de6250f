# The line editor's hooks may switch the keypad, so have it read a line first.
echo termctl-ready
vared -c termctl_line
{
    bindkey -M main
    print -rl -- "termctl-keymap $(bindkey -lL main)" "termctl-folder ${ZDOTDIR:-$HOME}"
    print -rl -- "termctl-VISUAL ${VISUAL-}" "termctl-EDITOR ${EDITOR-}"
    echo termctl-end
} >|$TERMCTL_LISTING
