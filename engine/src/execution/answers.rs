//! What a test's program is told when it asks for something that no source supplies.

use gillie_gil::Request;
use gillie_solver::Term;

use super::{Offer, State, argument_byte, argument_bytes};
use crate::{Memory, Options, Step};

pub(crate) struct Answers<'o> {
    options: &'o Options,
    offer: Offer,
    /// The program's name and arguments, if the user gave those.
    arguments: Option<Vec<u8>>,
}

impl<'o> Answers<'o> {
    pub(crate) fn new(options: &'o Options, spells_files: bool) -> Self {
        let arguments = options.arguments.as_deref().map(argument_bytes);
        Answers { options, offer: Offer::of_search(options, spells_files), arguments }
    }

    pub(crate) fn give<M: Memory>(&self, state: &mut State<'_, M>, request: Request) -> Step<()> {
        let Answers { options, offer, arguments } = self;
        let answer = match request {
            Request::Offers => {
                if arguments.is_some() && state.operand().as_str() == Some("any-arguments") {
                    state.cx.assuming("the arguments are those that were given");
                }
                offer.answer(request, &state.arguments)
            }
            Request::ArgumentByte if state.operand().is_concrete() => {
                argument_byte(arguments.as_deref(), &state.operand())
            }
            Request::Write if options.io_may_fail => state.written_byte().map(|_| Term::Null)?,
            _ => return state.answer_symbolically(request, options.malloc_may_fail),
        };
        state.complete(answer);
        Ok(())
    }
}
