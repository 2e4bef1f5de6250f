# The line editor's hooks may switch the keypad, so have it read a line first.
echo termctl-ready
vared -c termctl_line
{
    bindkey -M main
    echo termctl-end
} >|$TERMCTL_LISTING
