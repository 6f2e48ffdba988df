//! Pins a closed form in a snapshot test. Minora's output is canonical, so the snapshot changes
//! only when the mathematics does. Run it with `cargo test --example snapshot`.

use minora::{Options, Problem};

fn expected_tosses() -> Result<String, minora::Error> {
    let answer = Problem::parse(include_str!("knuth_yao_die.eqs"))?.solve(&Options::new())?;
    Ok(answer.value("t0").map(|formula| formula.to_string()).unwrap_or_default())
}

fn main() -> Result<(), minora::Error> {
    println!("{}", expected_tosses()?);
    Ok(())
}

#[test]
fn the_expected_number_of_tosses_is_unchanged() {
    insta::assert_snapshot!(expected_tosses().unwrap(), @"(p^4 - 2*p^3 + p^2 + 2)/(p*(p - 2)*(p - 1)*(p + 1))");
}
