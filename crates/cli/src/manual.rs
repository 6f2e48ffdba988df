//! The manual page: one page for all commands, since they share their options.

use std::io;

use clap::{Arg, CommandFactory};

use crate::args::Cli;

pub fn write(out: &mut Vec<u8>) -> io::Result<()> {
    let command = Cli::command();
    let mut options: Vec<Arg> = Vec::new();
    for option in command
        .get_subcommands()
        .flat_map(clap::Command::get_arguments)
        .filter(|option| !option.is_positional())
    {
        if options.iter().all(|known| known.get_id() != option.get_id()) {
            options.push(option.clone());
        }
    }
    let file = command
        .get_subcommands()
        .flat_map(clap::Command::get_positionals)
        .take(1)
        .cloned()
        .collect::<Vec<_>>();
    clap_mangen::Man::new(command.args(file).args(options)).render(out)
}
