//! Solves a system, and then the same system at a value that the general answer excludes.

use minora::{Options, Problem, Reader};

fn main() -> Result<(), minora::Error> {
    let text = include_str!("textbook.eqs");
    println!("{}", Problem::parse(text)?.solve(&Options::new())?);
    println!("{}", Reader::new().at("a=1").read(text)?.solve(&Options::new())?);
    Ok(())
}
