//! The `gillie` binary: arguments, files, reports and the language server.

mod allocator;
mod analysis;
mod arguments;
mod commands;
mod fingerprint;
mod input;
mod interrupt;
mod kinds;
mod language;
mod logging;
mod lsp;
mod output;
mod progress;
mod report;
mod repro;
mod terminal;
mod threads;
mod uri;

use gillie_engine::Analysis;

use arguments::{Arguments, Command};

#[global_allocator]
static ALLOCATOR: allocator::Allocator = allocator::Allocator;

/// The exit status for bad input or usage.
const BAD_INPUT: u8 = 2;

fn main() {
    let command = Arguments::read().command;
    let status = logging::start().and_then(|()| match command {
        Command::Verify(flags) => commands::check(Analysis::Verify, &flags, None, false),
        Command::Test { flags, entry } => commands::check(Analysis::Test, &flags, entry, false),
        Command::Scan { flags, specs } => commands::check(Analysis::Scan, &flags, None, specs),
        Command::Run(flags) => commands::run(&flags),
        Command::Compile(flags) => commands::compile(&flags),
        Command::Explain { kind } => commands::explain(kind),
        Command::Lsp => lsp::serve(),
        Command::Completions { shell } => commands::completions(shell),
        Command::Man => commands::man(),
    });
    let status = status.unwrap_or_else(|why| {
        terminal::print_error(&format!("error: {}\n", terminal::safe_line(&why)));
        BAD_INPUT
    });
    std::process::exit(status.into());
}
