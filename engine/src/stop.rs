//! Why a step did not go on.

use gillie_gil::{Kind, Span, Type};
use gillie_solver::Term;

use crate::Resource;
use crate::unset::Question;

/// The result of one step on one path.
pub type Step<T> = Result<T, Stop>;

/// Boxed, so that the steps that do go on stay small.
#[derive(Clone, Debug)]
pub struct Stop(pub(crate) Box<Reason>);

#[derive(Clone, Debug)]
pub(crate) enum Reason {
    /// Both sides of this condition are possible.
    Split(Term),
    Fault(Fault),
    Missing {
        access: Sentence,
        fix: Vec<Resource>,
    },
    /// A call through a pointer that came from outside the analysed code.
    UnknownCallee,
    Vanish,
}

impl From<Reason> for Stop {
    fn from(reason: Reason) -> Stop {
        Stop(Box::new(reason))
    }
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Stop {
        Reason::Fault(fault).into()
    }
}

/// An error in execution, or a gap.
#[derive(Clone, Debug)]
pub struct Fault {
    pub(crate) kind: Kind,
    pub(crate) message: Sentence,
    /// Where it is, if that is narrower than the current command.
    pub(crate) span: Option<Span>,
    pub(crate) related: Vec<(Span, Sentence)>,
    /// For a gap, a term that the step could have handled had it been concrete.
    pub(crate) needs_concrete: Option<Term>,
    /// For an access out of bounds, how far its end is beyond that of its block.
    pub(crate) excess: Option<Term>,
    /// In a concrete run, the input that lets the step go on.
    pub(crate) question: Option<Box<Question>>,
}

impl Fault {
    pub fn new(kind: Kind, message: Sentence) -> Fault {
        Fault {
            kind,
            message,
            span: None,
            related: Vec::new(),
            needs_concrete: None,
            excess: None,
            question: None,
        }
    }

    /// Adds another place that matters, such as where a block was freed.
    pub fn with_related(mut self, span: Span, what: Sentence) -> Fault {
        if span != Span::NONE {
            self.related.push((span, what));
        }
        self
    }

    /// Says how far the end of an access is beyond that of its block. It is negative for one that
    /// is before the block. A scan uses it to tell which arguments are an index or a size.
    pub fn with_excess(self, excess: Option<Term>) -> Fault {
        Fault { excess, ..self }
    }

    pub(crate) fn uninitialised() -> Fault {
        Fault::new(
            Kind::Uninitialised,
            crate::sentence!["this uses a value that was never initialised"],
        )
    }

    pub(crate) fn ill_typed(value: &Term, wanted: Type) -> Fault {
        let wanted = match wanted {
            Type::Null => "null",
            Type::Bool => "a boolean",
            Type::Int | Type::Machine(_) => "an integer",
            Type::Float(_) => "a floating-point number",
            Type::Pointer => "a pointer",
            Type::String => "a string",
            Type::List => "a list",
            Type::Set => "a set",
            Type::Type => "a type",
        };
        let verb = if value.sort().is_some() { " is not" } else { " may not be" };
        Fault::new(
            Kind::TypeError,
            crate::sentence!["this needs ", wanted, ", and ", value, verb, " one"],
        )
    }
}

/// A message with terms in it, which reach the user in their own names. See [`crate::sentence!`].
#[derive(Clone, Debug, Default)]
pub struct Sentence(pub Vec<Word>);

#[derive(Clone, Debug)]
pub enum Word {
    Text(String),
    Term(Term),
}

impl From<&str> for Word {
    fn from(text: &str) -> Word {
        Word::Text(text.to_owned())
    }
}

impl From<String> for Word {
    fn from(text: String) -> Word {
        Word::Text(text)
    }
}

impl From<&Term> for Word {
    fn from(term: &Term) -> Word {
        Word::Term(term.clone())
    }
}

impl From<Term> for Word {
    fn from(term: Term) -> Word {
        Word::Term(term)
    }
}

/// Builds a [`Sentence`] from strings and terms: `sentence!["this reads ", &size, " bytes"]`.
#[macro_export]
macro_rules! sentence {
    ($($word:expr),* $(,)?) => { $crate::Sentence(vec![$($crate::Word::from($word)),*]) };
}

impl Stop {
    /// Whether it is for want of a resource.
    pub fn is_miss(&self) -> bool {
        matches!(*self.0, Reason::Missing { .. })
    }
}
