//! The command as a user meets it: options, messages, exit statuses and files.

mod common;

use std::fs;
use std::io::Write;

use common::{answer, command, run, table};
use serde_json::{Value, json};

fn json(arguments: &[&str], input: &str) -> Value {
    serde_json::from_str(&answer(&[arguments, &["--format", "json"]].concat(), input)).unwrap()
}

#[test]
fn input_comes_from_a_file_a_pipe_or_the_arguments() {
    let expected = answer(&["solve", "examples/textbook.eqs"], "");
    assert_eq!(answer(&["solve"], include_str!("../examples/textbook.eqs")), expected);
    assert_eq!(answer(&["solve", "-"], include_str!("../examples/textbook.eqs")), expected);
    assert_eq!(
        answer(
            &["solve", "-e", "a*x+y+z=1", "-e", "x+a*y+z=a", "-e", "-x-y-a*z=-a^2", "--unknowns", "x,y,z"],
            ""
        ),
        expected
    );
}

#[test]
fn special_values_get_their_true_answer() {
    let at = |at| json(&["solve", "examples/textbook.eqs", "--at", at], "");
    assert_eq!((&at("a=1")["status"], &at("a=1")["free"]), (&json!("infinite"), &json!(["y", "z"])));
    assert_eq!(at("a=-2")["status"], "none");
    assert_eq!(at("a=b-2")["solution"]["y"], "1/b");
}

#[test]
fn only_and_unknowns_override_the_file() {
    assert_eq!(
        json(&["solve", "examples/sallen_key.eqs", "--only", "vb", "--at", "s=0"], "")["solution"],
        json!({"vb": "1"})
    );
    assert_eq!(
        json(&["solve", "--unknowns", "y,x"], "unknowns: x, y\nx + 2*y = 0")["solution"],
        json!({"y": "-x/2"})
    );
    assert_eq!(json(&["solve"], "2, 0, a\n0, 1, b")["solution"], json!({"x1": "a/2", "x2": "b"}));
}

#[test]
fn each_command_has_its_json_keys() {
    let matrix = "0, a\nb, 1/c";
    assert_eq!(
        json(&["det"], matrix),
        json!({"format_version": 1, "parameters": ["a", "b", "c"], "determinant": "-a*b", "assumes": ["c"]})
    );
    assert_eq!(json(&["rank"], matrix)["assumes"], json!(["a", "b", "c"]));
    assert_eq!(json(&["inverse"], matrix)["matrix"], json!([["-1/(a*b*c)", "1/b"], ["1/a", "0"]]));
    assert_eq!(json(&["rref", "--step", "1"], matrix)["matrix"], json!([["1", "1/(b*c)"], ["0", "a"]]));
    assert_eq!(json(&["nullspace"], "a, b/2")["basis"], json!([["-b", "2*a"]]));
    assert_eq!(json(&["charpoly", "--variable", "t"], "1, a\na, 1")["charpoly"], "(t - a - 1)*(t + a - 1)");
    let minor = |rows: &[u8], columns: &[u8]| json!({"rows": rows, "columns": columns});
    let pair = json!({"sign": 1, "numerator": minor(&[2, 1], &[1, 2]), "denominator": minor(&[2], &[1])});
    assert_eq!(json(&["rref", "--step", "1", "--form", "minors"], matrix)["matrix"][1], json!(["0", pair]));
}

#[test]
fn a_system_too_large_to_expand_is_named_by_minors() {
    let found = json(&["solve", "--form", "minors"], &table(60, 61, |i, j| format!("a{i}_{j}")));
    assert_eq!(found["solution"]["x1"]["numerator"]["columns"], json!((2..=61).collect::<Vec<_>>()));
    assert_eq!(found["solution"]["x1"]["sign"], -1);
}

#[test]
fn bad_input_exits_2_with_place_text_and_hint() {
    let faults = [
        ("det", "1, 2\n3, 4 +* 5", "stdin:2:7", "`*`"),
        ("det", "1, 2\n3", "stdin:2:1", "has 1 entry"),
        ("det", "1, 2, 3\n4, 5, 6", "stdin:1:1", "2 x 3"),
        ("det", "1/(a - a)", "stdin:1:3", "division by zero"),
        ("solve", "unknowns: x, y\nx + x*y = 1", "stdin:2:5", "`x*y` is not linear"),
        ("solve", "unknowns: x\nwanted: y\nx = y", "stdin:2:9", "`y` is not an unknown"),
        ("solve", "# nothing\n", "stdin:1:", "no equation"),
    ];
    for (name, input, place, words) in faults {
        let outcome = run(&[name], input);
        assert!(outcome.status == Some(2) && outcome.stdout.is_empty(), "{input}");
        assert!(
            [place, words, "hint: "].iter().all(|part| outcome.stderr.contains(part)),
            "{}",
            outcome.stderr
        );
    }
    insta::assert_snapshot!(run(&["solve"], faults[4].1).stderr);
    for arguments in [
        &["det", "no-such-file"][..],
        &["det", "--threads", "0"],
        &["det", "--timeout", "-1"],
        &["det", "--only", "x"],
        &["transpose"],
    ] {
        assert_eq!(run(arguments, "1").status, Some(2));
    }
}

#[test]
fn stderr_is_silent_unless_asked_and_then_names_the_method() {
    assert_eq!(run(&["solve", "examples/knuth_yao_die.eqs"], "").stderr, "");
    assert!(run(&["solve", "examples/textbook.eqs", "-v"], "").stderr.contains("method minors, since"));
    assert!(run(&["solve", "examples/textbook.eqs", "-v", "--certify"], "").stderr.contains("certified"));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut child = command(&["det", "--form", "expanded"]).spawn().unwrap();
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all(table(7, 7, |i, j| format!("a{i}{j}")).as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn an_output_file_is_replaced_only_by_a_whole_answer() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("answer.txt");
    let arguments = ["det", "-o", path.to_str().unwrap()];
    assert_eq!(answer(&arguments, "a, b\nc, d"), "");
    assert_eq!(run(&arguments, "1, 2").status, Some(2));
    assert_eq!(fs::read_to_string(&path).unwrap(), "a*d - b*c\n");
    assert_eq!(fs::read_dir(directory.path()).unwrap().count(), 1);
    assert_eq!(run(&["det", "-o", "no-such-directory/answer.txt"], "1").status, Some(2));
}

#[test]
fn check_exits_1_on_a_wrong_answer_and_says_why() {
    let check = |answer: &str| {
        let outcome = run(&["check", "examples/textbook.eqs", "-"], answer);
        (outcome.status.unwrap(), outcome.stdout)
    };
    assert_eq!(check("y = 1/(a + 2)\nx = -(a + 1)*y\nz = (a + 1)^2*y").0, 0);
    assert!(matches!(check("y = 1/(a + 3)"), (1, text) if text.contains("equation 1, in y")));
    assert!(matches!(check("y = 1/(a + 2)"), (1, text) if text.contains("no value for x")));
    let saved = answer(&["solve", "examples/textbook.eqs", "--format", "json"], "");
    assert_eq!(
        (check(&saved).0, check(&saved.replace("\"rank\": 3", "\"rank\": 2")).0, check("y = ").0),
        (0, 1, 2)
    );
}
