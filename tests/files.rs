//! What the command does to files, as a shell user meets it: it loses none, and leaves none behind.
#![cfg(unix)]

use std::process::Command;

/// Runs a script in a new folder with `s.eqs`, in which `$m` is the command. Every line must succeed, and no staged file remain.
fn holds(script: &str) {
    let folder = tempfile::tempdir().unwrap();
    let preamble = r#"
        echo 'a*x = 1' > s.eqs
        refuses() { local cause=$1 status=0; shift; "$@" 2> told || status=$?; test $status = 2; grep -q "$cause" told; }
        await() { for _ in $(seq 3000); do eval "$1" && return; sleep 0.01; done; false; }
    "#;
    let done = Command::new("bash")
        .args(["-exc", &format!("{preamble}\n{script}\ntest -z \"$(find . -name '.minora-*')\"")])
        .env("m", env!("CARGO_BIN_EXE_minora"))
        .current_dir(&folder)
        .output()
        .unwrap();
    assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
}

#[test]
fn no_input_is_replaced() {
    holds(
        r#"
        ln -s s.eqs link; echo 2 > b; echo 'x = 1/a' > expected
        printf 'title\nV1 in 0 AC 1\n.include parts\n' > n.cir; printf 'R1 in out 1k\nC1 out 0 1n\n' > parts
        $m solve s.eqs --checkpoint run
        before=$(cat s.eqs b expected parts run/* | cksum)
        refuses 'is an input' $m solve s.eqs -o ./s.eqs
        refuses 'is an input' $m solve s.eqs -o link
        refuses 'is an input' $m solve -e a --rhs b -o b
        refuses 'is an input' $m solve s.eqs --expect expected -o expected
        refuses 'is an input' $m circuit n.cir --probe 'v(out)' -o parts
        refuses 'is an input' $m solve s.eqs --checkpoint run -o run/minora.checkpoint
        test "$before" = "$(cat s.eqs b expected parts run/* | cksum)"
    "#,
    );
}

#[test]
fn two_outputs_are_both_written_or_neither() {
    holds(
        r#"
        draw="$m solve s.eqs --over a=1..2 --plot p.svg"
        refuses 'writes too' $draw -o ./p.svg
        refuses 'cannot write' $draw -o missing/answer
        refuses 'cannot write' $draw -o answer/
        test ! -e /dev/full || refuses 'cannot write' $draw -o /dev/full
        test ! -e p.svg
        $draw -o answer
        grep -q '<svg' p.svg; grep -q 'x = 1/a' answer
    "#,
    );
}

#[test]
fn descriptors_and_links_are_written_through() {
    holds(
        r#"
        { echo first; $m det -e a -o /dev/stdout; echo last; } > log
        $m det -e b -o /dev/stdout >> log
        $m det -e c -o /dev/fd/3 3>> log
        test "$(echo $(cat log))" = 'first a last b c'
        mkdir folder; ln -s target folder/link; ln -s circle circle
        $m det -e a -o folder/link
        test -L folder/link; test "$(cat folder/target)" = a
        refuses circle $m det -e a -o circle
    "#,
    );
}

#[test]
fn a_file_is_replaced_only_if_the_shell_could_write_it() {
    holds(
        r#"
        echo old > kept; chmod 444 kept
        if test -w kept; then $m det -e a -o kept; else refuses 'cannot write' $m det -e a -o kept; grep -q old kept; fi
        ls -l kept | grep -q '^-r--r--r--'
    "#,
    );
}

#[test]
fn the_time_limit_and_signals_hold_while_the_output_is_blocked() {
    holds(
        r#"
        mkfifo pipe; draw="$m solve s.eqs --over a=1..2 --plot p.svg -o pipe"
        $draw --timeout 0.5 || test $? = 3
        $draw & await 'test -n "$(find . -name ".minora-*" -size +1c)"'
        kill -TERM $!; wait $! || test $? = 143
        test ! -e p.svg
    "#,
    );
}

#[test]
fn a_signal_ends_the_simulator_too() {
    holds(
        r#"
        mkdir bin scratch
        printf '#!/bin/sh\necho $$ > "%s/pid"\nexec sleep 60\n' "$PWD" > bin/ngspice; chmod +x bin/ngspice
        printf 'title\nV1 in 0 DC 1 AC 1\nR1 in out 1k\nD1 out 0 d\n.model d D\n' > n.cir
        PATH=$PWD/bin:$PATH TMPDIR=$PWD/scratch $m circuit n.cir --probe 'v(out)' & await 'test -s pid'
        kill -TERM $!; wait $! || test $? = 143
        if kill -0 $(cat pid); then false; fi
        test -z "$(ls -A scratch)"
    "#,
    );
}

#[cfg(target_os = "linux")]
#[test]
fn threads_and_packed_files_fit_a_cap_on_address_space() {
    holds(
        r#"
        head -c 67108864 /dev/zero | gzip -1 > piece; for _ in $(seq 33); do cat piece; done > large
        ulimit -v 2000000
        test "$($m det -e 'a, 1' -e '1, a' --form expanded --threads 500)" = 'a^2 - 1'
        refuses 'unpacks to more' $m det large
    "#,
    );
}
