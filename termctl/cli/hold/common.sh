# shellcheck shell=sh disable=SC2016,SC2034,SC2119,SC2120,SC2154
#
# The `termctl` function of a script that has run `eval "$(termctl hold)"`. Every shell runs this file as it
# is, after a small file of its own.
#
# How the function talks to the helper
#
# The helper is a process that keeps the terminal's modes, and reads keys when it is asked to. It has a private
# folder, $TERMCTL_HOLD. In that folder are numbered slots, each with two FIFOs, `ask` and `answer`.
#
# 1. The function claims a free slot, by creating the file `taken` in it.
# 2. It writes a request to `ask`: the number of arguments, $TERM, $ESCDELAY, $COLORFGBG, whether the script
#    is tracing, and the arguments. Each of these ends with a NUL. Besides the commands, there are requests of the
#    hold's own: :lend, :reclaim, :give-back, :release, and :traps, which has the helper take our part out of a listing.
# 3. It reads the answer from `answer`. An answer is one line, or two:
#        <mark>STATUS:FIRST:SECOND:first text<mark>
#        <mark>=second text<mark>
#    FIRST and SECOND say where the texts go: `-` to standard output, `!` to standard error, and a name to
#    that variable. The texts are escaped for `printf %b`. They are printed or assigned, and never run.
#    STATUS is a number, or `elsewhere` if the real command must do the job, or `interrupted` after Ctrl-C.
# 4. It closes the FIFOs, and the helper frees the slot. If it closes them before it has read the answer, the
#    helper keeps the key for the next read.
#
# The script's traps run while the function waits. Some shells hold a trap back until `read` returns. So after
# a moment the helper sends the line `traps`, the function lists them in a :waiting request, and if one needs it,
# the helper goes on sending empty lines. A trap can also make `read` fail and lose a part of the answer. Then the
# function sends `?` to get it again, and `!` once it has it. If `read` only ever fails, the helper is `gone`.
#
# What the code has to allow for
#
# It runs among the script's own functions, aliases, options and traps. So it calls each builtin through
# $__termctl_builtin, and no command fails outside a condition. While it waits, it has no option or IFS changed.
#
# Each shell's file provides:
#   $__termctl_shell                 its name
#   $__termctl_builtin               the word that calls a builtin, past a function of the same name
#   $__termctl_special               the same, for `local`
#   $__termctl_newline               a newline
#   $__termctl_mark                  the character 036, which begins and ends each line of an answer
#   $__termctl_claim                 the builtin whose output makes the file `taken`
#   $__termctl_exports               `yes` if the script had `set -a` on. The file turns it off.
#   __termctl_open_and_exchange ...  call __termctl_exchange with the FIFOs open on two descriptors
#   __termctl_send WORD...           write words to the helper
#   __termctl_receive                read into $__termctl_line, and set $__termctl_outcome to `line` or `cut`
#   __termctl_let_traps_run          run the traps that the shell has held back
#   __termctl_print TEXT             print an escaped text and a newline
#   __termctl_unescape TEXT          put what that would print, less the newline, in $__termctl_text
#   __termctl_assign NAME VALUE      set a variable
#   __termctl_takes_text NAME        succeed unless assigning to NAME would evaluate the text. It may set NAME.
#   __termctl_before_failing         the last step of a call that fails
#   __termctl_is_process PID         tell whether that is this process, which may be a subshell
#   __termctl_take_over PID          see to it that __termctl_leave runs before that process ends
#   __termctl_arm                    the same, for when the script may have set a trap since
#   __termctl_disarm                 undo that
#
# code.py adds __termctl_run and __termctl_exec, which run the real command.
#
# For the part on the EXIT trap, at the end of this file:
#   $__termctl_separator             what goes between our part of the EXIT trap and the script's
#   __termctl_stand_alone            set the EXIT trap of a script that has none
#   __termctl_catch_exit             see to it that __termctl_leave runs if the script's trap calls `exit`
#   __termctl_show_listing ...       print $__termctl_listing as `trap` would

termctl() {
    "$__termctl_special" local __termctl_status __termctl_tracing
    case $- in
        *x*) { __termctl_tracing=x && "$__termctl_builtin" set +x; } 2>/dev/null ;; # it would show what is typed
        *) __termctl_tracing='' ;;
    esac
    __termctl_status=130
    case $__termctl_shell in zsh) ! __termctl_warns || "$__termctl_builtin" setopt localoptions nowarnnestedvar ;; esac
    case ${1-} in
        read-key | read-line | query | flush | typeahead-test)
            case $__termctl_must_recheck:$* in yes:*-var* | yes:flush* | yes:typeahead*) __termctl_recheck_exit_trap ;; esac
            __termctl_ask "$@"
            ;;
        release) __termctl_release "$@" ;;
        *) __termctl_status=elsewhere ;;
    esac
    case $__termctl_status in 0) ;; *) __termctl_after_failure "$@" ;; esac
    case $__termctl_tracing in *x*) "$__termctl_builtin" set -x ;; esac
    "$__termctl_builtin" return "$__termctl_status"
}

__termctl_after_failure() {
    case $__termctl_status in
        elsewhere) __termctl_run_instead "$@" ;;
        interrupted) __termctl_go_on_if_ignored "$@" ;;
    esac
    case $__termctl_status in 0) ;; *) __termctl_before_failing ;; esac
}

# Usage: __termctl_untraced FUNCTION ARGUMENTS...
# The way in for our traps, and for the wrapper of `trap`. It returns $__termctl_status, at first the same as $?.
__termctl_untraced() {
    {
        "$__termctl_special" local "__termctl_status=$?" __termctl_tracing
        __termctl_tracing=$-
        "$__termctl_builtin" set +x
    } 2>/dev/null
    case $__termctl_shell in zsh) ! __termctl_warns || "$__termctl_builtin" setopt localoptions nowarnnestedvar ;; esac
    "$@"
    case $__termctl_tracing in *x*) "$__termctl_builtin" set -x ;; esac
    "$__termctl_builtin" return "$__termctl_status"
}

# ---- Requests

# Usage: __termctl_ask WORDS...
# Carries out the helper's answer, and sets $__termctl_status.
__termctl_ask() {
    "$__termctl_special" local __termctl_slot __termctl_flags __termctl_to __termctl_from __termctl_line \
        __termctl_outcome __termctl_answer __termctl_second
    __termctl_line='' __termctl_answer=elsewhere::: __termctl_second='' __termctl_flags=$- __termctl_to=218 __termctl_from=219
    # The hold's own requests begin with a colon. They have slots of their own, so that they always get one.
    case $1 in :*) __termctl_slot=10 ;; *) __termctl_slot=0 ;; esac
    # Once a folder is gone, anyone could make another of its name. The name ends in the helper's process id.
    if "$__termctl_builtin" test -O "${TERMCTL_HOLD-}"; then
        "$__termctl_builtin" set -C
        until "$__termctl_builtin" kill -0 "${TERMCTL_HOLD##*-}" &&
            "$__termctl_builtin" "$__termctl_claim" >"$TERMCTL_HOLD/$__termctl_slot/taken"; do
            case $__termctl_slot in *3) __termctl_slot='' && "$__termctl_builtin" break ;; esac # 3 and 13 are the last
            __termctl_slot=$((__termctl_slot + 1))
            __termctl_slot=${__termctl_slot%.} # under zsh's force_float, a sum ends in a dot
        done
        # A pattern would not do here: under bash's nocasematch, `*C*` matches the flag -c too.
        case ${__termctl_flags#*C} in "$__termctl_flags") "$__termctl_builtin" set +C ;; esac
    else
        __termctl_slot=''
    fi 2>/dev/null
    case $__termctl_slot in ?*) __termctl_open_and_exchange "$@" || "$__termctl_builtin" : ;; esac
    __termctl_carry_out
}

# Ask, and leave the caller's status alone. Fails if the helper did not answer.
__termctl_tell() {
    "$__termctl_special" local __termctl_status
    __termctl_ask "$@"
    "$__termctl_builtin" test "$__termctl_status" != elsewhere
}

# Open the FIFOs on two descriptors from 3 to 9 that the script does not use.
__termctl_exchange_on_free_descriptors() {
    "$__termctl_special" local __termctl_redirections
    __termctl_to=''
    for __termctl_from in 9 8 7 6 5 4 3; do
        "$__termctl_builtin" test -e "/dev/fd/$__termctl_from" && "$__termctl_builtin" continue
        case $__termctl_to in ?*) "$__termctl_builtin" break ;; esac
        __termctl_to=$__termctl_from
    done
    case $__termctl_to in '' | "$__termctl_from") __termctl_to=9 ;; esac
    __termctl_redirections="$__termctl_to<>"'"$TERMCTL_HOLD/$__termctl_slot/ask"'
    __termctl_redirections="$__termctl_redirections $__termctl_from<"'"$TERMCTL_HOLD/$__termctl_slot/answer"'
    "$__termctl_builtin" eval '__termctl_exchange "$@"' "$__termctl_redirections"
}

# Send the request, and leave the answer in $__termctl_answer and $__termctl_second.
__termctl_exchange() {
    case $1 in
        :traps) __termctl_send_traps "$@" ;;
        *) __termctl_send "$#" "${TERM-}" "${ESCDELAY-}" "${COLORFGBG-}" "$__termctl_tracing" "$@" ;;
    esac
    __termctl_take_answer || "$__termctl_builtin" :
    case $__termctl_outcome in answer) ;; *) __termctl_wait_for_answer ;; esac
}

# Read what comes next, and set $__termctl_outcome. It is no status, since a trap's `return` would replace that.
#   answer   a whole answer has come
#   line     another line has come
#   cut      `read` was cut short
#   left     a trap has run `return`, `break` or `continue` in the middle of this
__termctl_take_answer() {
    __termctl_outcome=left
    case $__termctl_tracing in *x*) __termctl_traced __termctl_receive ;; *) __termctl_receive ;; esac
    case $- in *x*) __termctl_tracing=x && "$__termctl_builtin" set +x ;; esac # a trap has turned it on
    case $__termctl_outcome:$__termctl_line in line:"$__termctl_mark"[0-9ei]*)
        __termctl_outcome=left __termctl_answer=${__termctl_line#?}
        __termctl_answer=${__termctl_answer%?}
        case ${__termctl_answer#*:*:} in
            :*) __termctl_outcome=answer ;;
            *)
                __termctl_receive
                case $__termctl_outcome in line) __termctl_second=${__termctl_line%?} __termctl_outcome=answer ;; esac
                ;;
        esac
        ;;
    esac
}

__termctl_wait_for_answer() {
    "$__termctl_special" local __termctl_failures __termctl_has_asked_again
    __termctl_failures='' __termctl_has_asked_again='' # an x for each failure in a row
    while "$__termctl_builtin" :; do
        case $__termctl_outcome:${#__termctl_failures} in
            line:*) __termctl_failures='' && __termctl_after_other_line ;;
            # A trapped signal can make `read` fail, but only the helper's death does so again and again.
            cut:200 | answer:* | left:*) "$__termctl_builtin" break ;;
            cut:*)
                __termctl_failures=x$__termctl_failures __termctl_has_asked_again=yes
                __termctl_send '?'
                ;;
        esac
        __termctl_take_answer || "$__termctl_builtin" :
    done
    case $__termctl_outcome:$__termctl_has_asked_again in
        answer:yes) __termctl_send '!' ;;
        answer:) ;;
        cut:*) __termctl_answer=gone::: __termctl_second='' ;;
        *) __termctl_answer=130::: __termctl_second='' && __termctl_send '?' ;; # with no `!`, any key is kept
    esac
}

# The helper sends empty lines only as long as the script has a trap that needs them. So it is shown the traps.
__termctl_after_other_line() {
    "$__termctl_special" local __termctl_trap_status
    case $__termctl_line in traps) __termctl_send_traps :waiting ;; esac
    __termctl_traced __termctl_let_traps_run || "$__termctl_builtin" :
}

# ---- Answers

# Take the fields off the front of the answer, one after another.
__termctl_carry_out() {
    __termctl_status=${__termctl_answer%%:*} __termctl_answer=${__termctl_answer#*:}
    case $__termctl_answer in :*) ;; *) __termctl_deliver "${__termctl_answer%%:*}" "${__termctl_answer#*:*:}" ;; esac
    case $__termctl_second in ?*)
        __termctl_answer=${__termctl_answer#*:}
        __termctl_deliver "${__termctl_answer%%:*}" "${__termctl_second#??}"
        ;;
    esac
    case $__termctl_status in gone) __termctl_status=elsewhere && { __termctl_release_by_command || "$__termctl_builtin" :; } ;; esac
}

# Usage: __termctl_deliver WHERE ESCAPED-TEXT
__termctl_deliver() {
    case $1 in
        -) __termctl_print "$2" || __termctl_status=3 ;;
        !) __termctl_print "$2" >&2 || "$__termctl_builtin" : ;;
        [0-9]* | *[!A-Za-z0-9_]*) __termctl_status=3 ;;
        *)
            case $2 in
                *\\*) __termctl_store_escaped "$1" "$2" ;;
                *) __termctl_store "$1" "$2" ;;
            esac
            ;;
    esac
}

__termctl_store_escaped() {
    "$__termctl_special" local __termctl_text
    __termctl_unescape "$2." # the dot keeps any newline at the end
    __termctl_store "$1" "${__termctl_text%.}"
}

# A shell evaluates what is assigned to an integer variable, and that can run a command.
__termctl_store() {
    if case $2 in *[!0-9]*) __termctl_takes_text "$1" ;; esac then
        __termctl_assign "$1" "$2" || __termctl_status=3
    else
        __termctl_print "termctl: $1 cannot take text; give --var a plain variable" >&2
        __termctl_assign "$1" 0 || "$__termctl_builtin" :
        __termctl_status=2
    fi
}

# For what the helper cannot do, or when there is none. To set variables, the real command prints an answer.
__termctl_run_instead() {
    "$__termctl_special" local __termctl_answer __termctl_second __termctl_exit
    __termctl_status=0 __termctl_exit=0
    if ! __termctl_sets_variables "$@"; then
        __termctl_traced __termctl_run "$@" || __termctl_status=$?
        "$__termctl_builtin" return 0
    fi
    __termctl_answer=$("$__termctl_builtin" export "TERMCTL_HOLD_ANSWER=1" && __termctl_exec "$@") || __termctl_exit=$?
    case $__termctl_answer in
        "$__termctl_mark"*)
            __termctl_second=''
            case $__termctl_answer in *"$__termctl_newline"*)
                __termctl_second=${__termctl_answer#*"$__termctl_newline"}
                __termctl_second=${__termctl_second%?}
                __termctl_answer=${__termctl_answer%%"$__termctl_newline"*}
                ;;
            esac
            __termctl_answer=${__termctl_answer%?}
            __termctl_answer=${__termctl_answer#?}
            __termctl_carry_out
            ;;
        ?*) "$__termctl_builtin" printf '%s\n' "$__termctl_answer" ;; # the help
    esac
    case $__termctl_exit in 0) ;; *) __termctl_status=$__termctl_exit ;; esac
}

# Run a command with tracing as the script has it, for the sake of any trap that runs meanwhile.
__termctl_traced() {
    case $__termctl_tracing in *x*) "$__termctl_builtin" set -x ;; esac
    "$@"
    {
        "$__termctl_builtin" set -- "$?"
        __termctl_tracing=$-
        "$__termctl_builtin" set +x
    } 2>/dev/null
    "$__termctl_builtin" return "$1"
}

# This is a guess, since an option's value may look like an option. A wrong guess does no harm.
__termctl_sets_variables() {
    "$__termctl_special" local __termctl_word __termctl_is_read
    __termctl_is_read=''
    for __termctl_word in "$@"; do
        case $__termctl_is_read:$__termctl_word in
            :--) "$__termctl_builtin" break ;;
            :read-key | :read-line | :query) __termctl_is_read=yes ;;
            yes:--var | yes:--var=* | yes:--text-var | yes:--text-var=*) "$__termctl_builtin" return 0 ;;
        esac
    done
    "$__termctl_builtin" return 1
}

# A background job ignores Ctrl-C, and so may a script.
__termctl_go_on_if_ignored() {
    __termctl_status=130
    if /bin/sh -c 'trap "exit 1" INT; kill -s INT $$'; then
        __termctl_status=0
        __termctl_traced termctl "$@" || __termctl_status=$?
    fi
}

# ---- The beginning and the end of a hold
#
# $__termctl_holds has a line for each hold, the latest first: the process that began it, and the value that
# TERMCTL_HOLD had before.

__termctl_holds=${__termctl_holds-} __termctl_must_recheck=${__termctl_must_recheck-}
__termctl_released_by=${__termctl_released_by-}

# Usage: __termctl_begin PROCESS FOLDER
__termctl_begin() {
    __termctl_holds="$1 ${TERMCTL_HOLD-}$__termctl_newline$__termctl_holds" __termctl_must_recheck=yes
    __termctl_status=0
    "$__termctl_builtin" export "TERMCTL_HOLD=$2"
    __termctl_take_over "$1"
}

# The last step of `hold`, whether or not it could begin.
__termctl_restore_exports() {
    case $__termctl_exports in yes) "$__termctl_builtin" set -a ;; esac
}

# Set a variable of ours, and keep it from the programs that the script runs.
__termctl_remember() {
    case $- in
        *a*) "$__termctl_builtin" set +a && __termctl_assign "$1" "$2" && "$__termctl_builtin" set -a ;;
        *) __termctl_assign "$1" "$2" ;;
    esac
}

# Usage: __termctl_is_mine HOLDS
# Tell whether this very process began the first of them, and not its parent.
__termctl_is_mine() {
    case $1 in '') "$__termctl_builtin" return 1 ;; esac
    __termctl_is_process "${1%% *}"
}

# A trap may have been set where we could not see it. Look once, in a call of a kind that needs no subshell.
__termctl_recheck_exit_trap() {
    __termctl_remember __termctl_must_recheck ''
    ! __termctl_is_mine "$__termctl_holds" || __termctl_arm
}

__termctl_release() {
    __termctl_status=0
    if "$__termctl_builtin" test "$#" -eq 1; then
        __termctl_release_latest || __termctl_status=3
    elif "$__termctl_builtin" test "$#" -gt 2 && "$__termctl_builtin" test "x$2" = x--; then
        "$__termctl_builtin" shift 2
        __termctl_lend "$@"
    else
        __termctl_status=elsewhere
    fi
}

__termctl_release_latest() {
    if __termctl_is_mine "$__termctl_holds"; then
        __termctl_remember __termctl_released_by "${__termctl_holds%% *}"
        __termctl_is_mine "${__termctl_holds#*"$__termctl_newline"}" || __termctl_disarm
    elif __termctl_is_mine "$__termctl_released_by"; then
        "$__termctl_builtin" return 0 # a subshell that has released its own hold leaves its parent's alone
    fi
    __termctl_end_hold
}

# The command stands in no condition, which would turn `set -e` off inside a function of the script's.
__termctl_lend() {
    case $__termctl_holds in ?*) __termctl_tell :lend || __termctl_release_by_command || "$__termctl_builtin" : ;; esac
    case $__termctl_tracing in *x*) "$__termctl_builtin" set -x ;; esac
    "$@"
    {
        __termctl_status=$? __termctl_tracing=$-
        "$__termctl_builtin" set +x
    } 2>/dev/null
    case $__termctl_holds in ?*) __termctl_tell :reclaim || "$__termctl_builtin" : ;; esac
}

# End the latest hold. Fails if the terminal could not be given back.
__termctl_end_hold() {
    case $__termctl_holds in '') "$__termctl_builtin" return 0 ;; esac
    "$__termctl_builtin" set -- "${__termctl_holds%%"$__termctl_newline"*}" 0
    __termctl_tell :release || __termctl_release_by_command || "$__termctl_builtin" set -- "$1" 1
    __termctl_remember __termctl_holds "${__termctl_holds#*"$__termctl_newline"}"
    case ${1#* } in
        '') "$__termctl_builtin" unset TERMCTL_HOLD ;;
        *) "$__termctl_builtin" export "TERMCTL_HOLD=${1#* }" ;;
    esac
    "$__termctl_builtin" return "$2"
}

# For when the helper is dead, or cannot be reached. The real command then gives the terminal back.
__termctl_release_by_command() {
    ("$__termctl_builtin" export "TERMCTL_HOLD_ANSWER=1" && __termctl_exec release)
}

# End the holds of this process. This is our EXIT trap.
__termctl_leave() {
    __termctl_untraced __termctl_end_own_holds || "$__termctl_builtin" :
}

__termctl_end_own_holds() {
    while __termctl_is_mine "$__termctl_holds"; do
        __termctl_end_hold || "$__termctl_builtin" :
    done
}

# This runs before the script's own EXIT trap, since that may end the shell. It gives back all but the
# alternate screen, which the trap may want to clear. What the trap then sets is the script's doing.
__termctl_give_back() {
    __termctl_untraced __termctl_give_back_own_holds
}

__termctl_give_back_own_holds() {
    while __termctl_is_mine "${__termctl_holds#*"$__termctl_newline"}"; do
        __termctl_end_hold || "$__termctl_builtin" :
    done
    if __termctl_is_mine "$__termctl_holds"; then
        __termctl_tell :give-back || __termctl_release_by_command || "$__termctl_builtin" :
        __termctl_catch_exit
    fi
}

# After `&&`, this keeps a status from counting as an error, and leaves it in $?.
__termctl_keep_status() {
    "$__termctl_builtin" :
}

# ---- The EXIT trap
#
# A shell has one EXIT trap. So the script's own goes between __termctl_give_back and __termctl_leave, and
# `trap` is wrapped, to keep it there and to leave our part out of its listing. zsh mostly uses hooks instead.

# Usage: __termctl_list ARGUMENTS-OF-TRAP...
# Sets $__termctl_listing to what `trap` prints but for our part, and $__termctl_exit_trap to the EXIT trap's
# line in that. $__termctl_is_armed says whether our part was there. Fails if there is no helper to ask.
__termctl_list() {
    "$__termctl_special" local __termctl_status __termctl_tracing
    __termctl_tracing=''
    __termctl_listing='' __termctl_exit_trap='' __termctl_is_armed='' __termctl_trap_status=0
    __termctl_ask :traps "$@"
    case $__termctl_status in 0) __termctl_is_armed=yes ;; esac
    "$__termctl_builtin" test "$__termctl_status" != elsewhere
}

# No shell but bash and busybox sh lists its traps inside `$(…)`, so they go by way of the helper.
__termctl_send_traps() {
    __termctl_send 2 '' '' '' '' "$1"
    "$__termctl_builtin" shift
    "$__termctl_builtin" trap "$@" >&"$__termctl_to" || __termctl_trap_status=$?
    __termctl_send ''
}

# What the wrapper of `trap` does. It sets $__termctl_status.
__termctl_wrapped_trap() {
    "$__termctl_special" local __termctl_listing __termctl_exit_trap __termctl_is_armed __termctl_trap_status
    __termctl_status=0
    case $#:${1-} in
        0: | 1:-- | *:-p | *:-P)
            if __termctl_list "$@"; then
                __termctl_status=$__termctl_trap_status
                __termctl_show_listing "$@"
            else
                "$__termctl_builtin" trap "$@" || __termctl_status=$?
            fi
            ;;
        *)
            "$__termctl_builtin" trap "$@" || __termctl_status=$?
            if __termctl_names_exit "$@" && __termctl_is_mine "$__termctl_holds"; then __termctl_arm; fi
            ;;
    esac
}

__termctl_names_exit() {
    "$__termctl_special" local __termctl_word
    for __termctl_word in "$@"; do
        case $__termctl_word in [Ee][Xx][Ii][Tt] | [Ss][Ii][Gg][Ee][Xx][Ii][Tt] | 0 | 00)
            "$__termctl_builtin" return 0
            ;;
        esac
    done
    "$__termctl_builtin" return 1
}

# Put our part into the EXIT trap, unless it is there. What `eval` gets here is the script's own trap.
__termctl_arm_exit_trap() {
    "$__termctl_special" local __termctl_listing __termctl_exit_trap __termctl_is_armed __termctl_trap_status
    __termctl_list || "$__termctl_builtin" return 0
    case $__termctl_is_armed:$__termctl_exit_trap in
        :) __termctl_stand_alone ;;
        :*) "$__termctl_builtin" eval "__termctl_enclose ${__termctl_exit_trap#trap -- }" ;;
    esac
}

# traps.py looks for these words.
__termctl_enclose() {
    "$__termctl_builtin" trap -- \
        "__termctl_give_back && __termctl_keep_status$__termctl_separator$1${__termctl_newline}__termctl_leave" EXIT
}

__termctl_disarm_exit_trap() {
    "$__termctl_special" local __termctl_listing __termctl_exit_trap __termctl_is_armed __termctl_trap_status
    __termctl_list || "$__termctl_builtin" return 0
    "$__termctl_builtin" eval "\"\$__termctl_builtin\" ${__termctl_exit_trap:-trap - EXIT}"
}
