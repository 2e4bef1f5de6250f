# The .zshrc of a fresh zsh. It reads the user's own, or the copy of it that is on trial.
__termctl_restore_zdotdir
__termctl_startup=${TERMCTL_STARTUP:-${ZDOTDIR:-$HOME}/.zshrc}
if [[ -r $__termctl_startup ]]; then builtin source "$__termctl_startup"; fi
__termctl_finish
