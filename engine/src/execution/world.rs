//! What the world of an execution offers to a program.
//!
//! A library never asks which analysis runs. It asks for a feature by name, and each analysis says
//! here which it has. A replay has those of the analysis that it confirms, so that it goes the
//! same way.

use gillie_gil::Request;
use gillie_solver::Term;

use crate::Analysis;

/// The name of the program when nobody gives it arguments.
const PROGRAM_NAME: &[u8] = b"program\0";

/// The answer to [`Request::ArgumentByte`].
pub(crate) fn argument_byte(arguments: Option<&[u8]>, index: &Term) -> Term {
    let index = index.as_i128().and_then(|index| usize::try_from(index).ok());
    let byte = index.and_then(|index| arguments.unwrap_or(PROGRAM_NAME).get(index));
    Term::Int(byte.map_or(-1, |byte| i64::from(*byte)))
}

/// The features of a world, and its number for [`Request::Analysis`].
#[derive(Clone, Copy)]
pub(crate) struct Offer {
    features: &'static [&'static str],
    number: i64,
}

impl Offer {
    /// That of `run`.
    pub(crate) const HOST: Offer = Offer { features: &["history", "host"], number: 0 };

    pub(crate) fn of(analysis: Analysis) -> Offer {
        match analysis {
            Analysis::Test => Offer { features: &["history"], number: 1 },
            Analysis::Scan => Offer { features: &["answers", "approximation"], number: 2 },
            Analysis::Verify => Offer { features: &["hidden-state"], number: 3 },
        }
    }

    /// Answers [`Request::Offers`] or [`Request::Analysis`].
    pub(crate) fn answer(self, request: Request, arguments: &[Term]) -> Term {
        let asked = arguments.first().and_then(Term::as_str);
        match request {
            Request::Analysis => Term::Int(self.number),
            _ => Term::Bool(asked.is_some_and(|feature| self.features.contains(&feature))),
        }
    }
}
