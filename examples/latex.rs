//! Exports a transfer function as LaTeX: first the formula alone, then the whole answer.

use minora::{Format, Options, Problem};

fn main() -> Result<(), minora::Error> {
    let answer = Problem::parse(include_str!("sallen_key.eqs"))?.solve(&Options::new())?;
    if let Some(gain) = answer.value("vout") {
        println!("\\[ H(s) = {} \\]\n", gain.latex());
    }
    print!("{}", answer.render(Format::Latex)?);
    Ok(())
}
