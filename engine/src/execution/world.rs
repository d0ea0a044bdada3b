//! What the world of an execution offers to a program.
//!
//! A library never asks which analysis runs. It asks for a feature by name, and each analysis says
//! here which it has. A replay has those of the analysis that it confirms, so that it goes the
//! same way, but for those that say that its inputs are still to be chosen.

use gillie_gil::Request;
use gillie_solver::Term;

use crate::{Analysis, Options};

/// The name of the program when nobody gives it arguments.
const PROGRAM_NAME: &[u8] = b"program\0";

/// The answer to [`Request::ArgumentByte`].
pub(crate) fn argument_byte(arguments: Option<&[u8]>, index: &Term) -> Term {
    let index = index.as_i128().and_then(|index| usize::try_from(index).ok());
    let byte = index.and_then(|index| arguments.unwrap_or(PROGRAM_NAME).get(index));
    Term::Int(byte.map_or(-1, |byte| i64::from(*byte)))
}

/// What [`argument_byte`] takes, for a program with these arguments and no name.
pub(crate) fn argument_bytes(arguments: &[Vec<u8>]) -> Vec<u8> {
    let rest = arguments.iter().flat_map(|argument| argument.iter().copied().chain([0]));
    PROGRAM_NAME.iter().copied().chain(rest).collect()
}

/// What [`Request::Open`] is asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum SourceKind {
    Argument,
    Variable,
    File,
    Buffer,
    Readings,
}

impl SourceKind {
    pub(crate) fn of(number: &Term) -> Option<SourceKind> {
        use SourceKind::*;
        let position = source_position(number)?.checked_sub(1)?;
        [Argument, Variable, File, Buffer, Readings].get(position).copied()
    }
}

pub(crate) fn source_position(handle: &Term) -> Option<usize> {
    usize::try_from(handle.as_i128()?).ok()
}

/// The features of a world, and its number for [`Request::Analysis`].
#[derive(Clone, Copy)]
pub(crate) struct Offer {
    features: &'static [&'static str],
    number: i64,
    /// Those that options add.
    extras: [Option<&'static str>; 5],
}

impl Offer {
    /// That of `run`.
    pub(crate) const HOST: Offer =
        Offer { features: &["history", "host"], number: 0, extras: [None; 5] };

    pub(crate) fn of(analysis: Analysis) -> Offer {
        match analysis {
            Analysis::Test => Offer { features: &["history"], number: 1, extras: [None; 5] },
            Analysis::Scan => {
                Offer { features: &["answers", "approximation"], number: 2, extras: [None; 5] }
            }
            Analysis::Verify => {
                Offer { features: &["hidden-state", "lists"], number: 3, extras: [None; 5] }
            }
        }
    }

    /// For a concrete run of a whole program.
    pub(crate) fn with(self, options: &Options) -> Offer {
        Offer {
            extras: [options.io_may_fail.then_some("failing-io"), None, None, None, None],
            ..self
        }
    }

    /// That of a test's search.
    pub(crate) fn of_search(options: &Options, spells_files: bool) -> Offer {
        let extras = [
            options.io_may_fail.then_some("failing-io"),
            Some("choice"),
            (!spells_files).then_some("numerals-in-files"),
            options.input_size.map(|_| "stated-size"),
            options.arguments.is_none().then_some("any-arguments"),
        ];
        Offer { extras, ..Offer::of(Analysis::Test) }
    }

    /// Answers [`Request::Offers`] or [`Request::Analysis`].
    pub(crate) fn answer(self, request: Request, arguments: &[Term]) -> Term {
        let asked = arguments.first().and_then(Term::as_str);
        match request {
            Request::Analysis => Term::Int(self.number),
            _ => {
                Term::Bool(asked.is_some_and(|it| {
                    self.features.contains(&it) || self.extras.contains(&Some(it))
                }))
            }
        }
    }
}
