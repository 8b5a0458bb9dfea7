#!/bin/sh
# A solver with one fault: solver.sh FAULT FOLDER.
# It lists its processes in FOLDER/pids. Where it has no fault it answers `sat` with r0 - r1 = -7/3.
fault=$1
folder=$2
echo $$ >>"$folder/pids"

say() {
    if [ "$fault" = trickles ]; then
        printf '\n; a comment (\n'
        text=$1
        while [ -n "$text" ]; do
            rest=${text#?}
            byte=${text%"$rest"}
            if [ "$byte" = ' ' ]; then printf '\r\n\n'; else printf '%s' "$byte"; fi
            sleep 0.001
            text=$rest
        done
        echo
    else
        printf '%s\n' "$1"
    fi
}

# Sleeps in a child, which must not be left behind either.
hang() {
    sleep 600 &
    echo $! >>"$folder/pids"
    wait
}

on_assert() {
    case $fault in
    rejects) say '(error "line 6: unknown constant")' ;;
    unmatched-parenthesis) say '(error "expected ) after \" (( here")' ;;
    adds-success) say success && say success ;;
    omits-success) ;;
    *) say success ;;
    esac
}

on_check() {
    echo >>"$folder/checks"
    case $fault in
    exits) echo 'out of memory' >&2 && exit 3 ;;
    exits-mid-reply) printf 'uns' && exit ;;
    sleeps) hang ;;
    unknown-once) if [ "$(wc -l <"$folder/checks")" -eq 2 ]; then say unknown; else say unsat; fi ;;
    *) say sat ;;
    esac
}

on_values() {
    case $fault in
    zeros) say "($(echo "$1" | grep -o 'r[0-9][0-9]*' | sed 's/.*/(& 0)/' | tr '\n' ' '))" ;;
    omits-value) say '((r0 (- (/ 7.0 3.0))))' ;;
    sleeps-on-values) hang ;;
    *) say '((r0 (- (/ 7.0 3.0))) (r1 0.0))' ;;
    esac
}

case $fault in
floods-stderr) head -c 1048576 /dev/zero >&2 ;;
floods-stdout) exec yes success ;;
never-reads) hang ;;
esac

while read -r command; do
    case $command in
    '(assert'*) on_assert ;;
    '(check-sat'*) on_check ;;
    '(get-value'*) on_values "$command" ;;
    '(get-info'*) say '(:reason-unknown incomplete)' ;;
    *) say success ;;
    esac
done
