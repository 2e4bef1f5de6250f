#!/usr/bin/env bash
saved=$(stty -g)
enter() { stty -icanon -echo && tput smcup; }
leave() { tput rmcup && stty "$saved"; }
stop() { leave && kill -STOP $$ && enter; }

if [[ ${1-} != broken ]]; then
    trap leave EXIT
    trap stop TSTP
fi
enter
echo ready
# bash's own `read -n` would put the driver back by itself, and runs no trap while it waits.
until [[ $key == q ]]; do
    key=$(trap '' TSTP && stty min 0 time 1 && dd bs=1 count=1 2>/dev/null)
    [[ $key == x ]] && : "${unset_variable:?a fault}"
done
[[ ${1-} != broken ]] || leave
