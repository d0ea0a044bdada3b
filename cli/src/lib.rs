//! The command line of gillie, over any list of languages.
//!
//! A command reads its [arguments], has [input] turn the paths into programs, [plans](analysis) the
//! results and hands them to the engine, and renders what comes back as a [report].

mod allocator;
mod analysis;
mod arguments;
mod commands;
mod compiler_flags;
mod error;
mod input;
mod interrupt;
mod kinds;
mod language;
mod logging;
mod lsp;
mod output;
mod progress;
mod readable;
mod report;
mod repro;
mod terminal;
mod threads;
mod uri;

use gillie_engine::Analysis;

#[doc(hidden)]
pub use allocator::Allocator;
use arguments::{Arguments, Command};
use commands::{OwnFlags, check};
pub use gillie_frontend::Frontend;
use language::Languages;

/// The exit status for bad input or usage.
const BAD_INPUT: u8 = 2;

/// Does what the arguments of this process ask, and gives the exit status. The process should end
/// then, since the memory of an analysis is not freed.
pub fn main(languages: &'static [&'static dyn Frontend]) -> u8 {
    let languages = Languages(languages);
    let command = Arguments::read(languages).command;
    let status = logging::start().and_then(|()| match command {
        Command::Verify(flags) => {
            check(languages, Analysis::Verify, &flags, OwnFlags::default(), |_| {})
        }
        Command::Test { flags, entry, fail_fast, world, leavings } => {
            let own = OwnFlags { is_test: true, leavings, ..OwnFlags::default() };
            check(languages, Analysis::Test, &flags, own, |options| {
                (options.entry, options.fail_fast) = (entry, fail_fast);
                world.set(options);
            })
        }
        Command::Scan { flags, specs, roles } => check(
            languages,
            Analysis::Scan,
            &flags,
            OwnFlags { scan: Some(roles.scan_flags()?), ..OwnFlags::default() },
            |options| options.summaries = specs,
        ),
        Command::Run(flags) => commands::run(languages, &flags),
        Command::Compile { input, scan, roles, test } => {
            let scan = scan.then_some(roles.scan_flags()?);
            commands::compile(
                languages,
                &input,
                OwnFlags { scan, is_test: test, ..OwnFlags::default() },
            )
        }
        Command::Explain { kind } => commands::explain(kind),
        Command::Lsp => lsp::serve(languages),
        Command::Completions { shell } => commands::completions(shell),
        Command::Man => commands::man(),
    });
    status.unwrap_or_else(|why| {
        terminal::print_error(&format!("error: {}\n", terminal::safe_line(&why.to_string())));
        BAD_INPUT
    })
}
