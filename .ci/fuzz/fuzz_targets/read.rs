//! Reads any bytes. What reads is also solved briefly, and its text must read again.
#![no_main]

use std::time::Duration;

use minora::{ErrorKind, Format, Options, Problem, Reader};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let problem = match Reader::new().read(bytes) {
        Ok(problem) => problem,
        Err(error) => return assert_ne!(error.kind(), ErrorKind::Internal, "{error}"),
    };
    match problem.rref(&Options::new().timeout(Duration::from_millis(50))) {
        Ok(answer) => {
            for format in [Format::Latex, Format::Json, Format::Sympy, Format::Mathematica, Format::C] {
                let _ = answer.render(format);
            }
            let text = answer.to_string();
            assert!(text.len() > 1000 || Problem::parse(&text).is_ok(), "{text}");
        }
        Err(error) => assert_ne!(error.kind(), ErrorKind::Internal, "{error}"),
    }
});
