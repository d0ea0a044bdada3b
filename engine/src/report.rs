//! What an analysis found, as data. Assertions and expressions in it use the user's own names;
//! a front end puts them into the user's syntax.

use std::sync::Arc;

use gillie_gil::{Assertion, Domain, Expr, Kind, Name, Span, Surroundings, Value};

use crate::Scene;
use crate::footprint::{Footprint, Reads};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Ok,
    Failed,
    Inconclusive,
    Trusted,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Ok => "ok",
            Verdict::Failed => "failed",
            Verdict::Inconclusive => "inconclusive",
            Verdict::Trusted => "trusted",
        }
    }
}

/// The result for one entry point, function or lemma.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    pub name: Name,
    pub span: Span,
    pub verdict: Verdict,
    pub paths: u64,
    /// In an order that does not depend on threads.
    pub findings: Vec<Finding>,
    /// What the result takes on trust, each with what it is.
    pub trusted: Vec<(Span, String)>,
    /// What the verdict rests on that this run did not check.
    pub assumptions: Vec<Assumption>,
    /// How many findings of each kind `allow` hid.
    pub allowed: Vec<(Kind, u64)>,
    /// With `scan`: the places where it stopped unrolling a loop or a recursion.
    pub bounded: Vec<Span>,
    /// With `scan`: the code that no path reached.
    pub unreached: Vec<Unreached>,
    /// With `scan` and [`crate::Options::summaries`]: what was inferred.
    pub summary: Vec<InferredCase>,
    /// With `test`, or [`crate::Options::record`]: the commands that some path reached.
    pub reached: Vec<Span>,
    /// With [`crate::Options::examples`]: few inputs that together reach that code.
    pub examples: Vec<Example>,
    /// With `verify` and [`crate::Options::record`]: the state before each command of each path.
    pub states: Vec<Snapshot>,
    /// How many commands were executed.
    pub commands: u64,
    /// With [`crate::Options::records_reads`]: what it depends on.
    pub reads: Option<Reads>,
    pub(crate) footprint: Footprint,
}

/// All that one run of a test is given.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Example {
    pub inputs: Vec<Input>,
    pub surroundings: Surroundings,
    /// The fault that it ends in.
    pub fault: Option<Kind>,
}

/// Commands that follow one another, and that no path reached.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Unreached {
    pub commands: Vec<Span>,
    /// A clause, such as "a loop was cut".
    pub why: &'static str,
    /// Where the paths that might have reached them were cut, if any were.
    pub cut_at: Option<Span>,
}

/// Something that a result took for granted.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Assumption {
    /// [`Span::NONE`] for one about the world as a whole.
    pub span: Span,
    /// Such as "allocation succeeds".
    pub clause: String,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    pub kind: Kind,
    /// Otherwise it is a warning, or the reason for an inconclusive verdict.
    pub is_error: bool,
    pub message: Message,
    pub span: Span,
    /// Other places that matter: the conjunct or return involved, an allocation, a `free`.
    pub related: Vec<(Span, Message)>,
    /// What was needed and held, and advice.
    pub notes: Vec<Message>,
    /// The procedures that were running and where each was, innermost first.
    pub calls: Vec<(Name, Span)>,
    /// The inputs that cause it, in the order that the program asks for them.
    pub inputs: Vec<Input>,
    /// With `test`: the standard input, arguments, files and so on that cause it.
    pub surroundings: Surroundings,
    /// For a `suspect`, the kind of its fault.
    pub fault: Option<Kind>,
    /// With `scan`: the tests that lead to it, in order, each with the truth of its text.
    pub way: Vec<(Span, bool)>,
    /// Whether concrete execution on the counterexample met the same fault.
    pub confirmed: bool,
    /// With `scan` and `verify`: the heap that the confirming run started from.
    pub heap_before: Option<Heap>,
    /// With `scan`: all that the confirming run was given, beside its inputs.
    pub scene: Option<Arc<Scene>>,
    /// With `verify`: the heap that it ended in.
    pub heap_after: Option<Heap>,
    /// With [`crate::Options::record`]: the states along the path to it.
    pub trace: Vec<Snapshot>,
}

/// A sentence with pieces of program in it.
#[derive(Clone, Debug, Default)]
pub struct Message(pub Vec<Piece>);

#[derive(Clone, Debug)]
pub enum Piece {
    Text(String),
    Expr(Expr),
    Assertion(Assertion),
    /// The user's own text at this place.
    Quote(Span),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Input {
    pub name: String,
    pub value: Value,
    pub domain: Domain,
    pub origin: InputOrigin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputOrigin {
    /// A parameter of the analysed procedure.
    Parameter,
    /// An `iSym`, at the user's call that reached it.
    Asked(Span),
    /// Whether the allocation at this place fails.
    Allocation(Span),
}

impl InputOrigin {
    /// Memory that was never set, which is asked for at a place that no file has.
    pub const UNSET: InputOrigin = InputOrigin::Asked(Span::new(Span::NONE.file, 1, 1));
}

/// One path of a summary.
#[derive(Clone, Debug)]
pub struct InferredCase {
    pub precondition: Assertion,
    pub postcondition: Assertion,
    /// The fault that the path ends in, if it does not return.
    pub fault: Option<Kind>,
}

/// The state before one command.
#[derive(Clone, Debug)]
pub struct Snapshot {
    pub procedure: Name,
    pub span: Span,
    pub variables: Vec<(Name, Expr)>,
    pub path_condition: Vec<Expr>,
    /// The memory and the folded predicates.
    pub held: Assertion,
    pub heap: Heap,
}

/// A heap laid out for drawing. A pointer in it is a [`Value::Pointer`] to a block's `id`.
pub type Heap = Vec<DrawnBlock<Expr>>;

/// One block of a drawing, over terms or expressions.
#[derive(Clone, Debug)]
pub struct DrawnBlock<V> {
    pub id: V,
    /// What it is, such as "16 bytes on the heap" or "freed".
    pub title: String,
    /// Each slot's offset or key, and what it holds.
    pub slots: Vec<(V, V)>,
}

/// How a concrete run ended.
#[derive(Clone, Debug)]
pub enum RunEnd {
    /// The entry point returned this value or the program exited with it, leaving these warnings.
    Finished(Value, Vec<Finding>),
    Aborted,
    /// An assumption was false at this place.
    Vanished(Span),
    /// A fault, a limit or something unsupported.
    Stopped(Box<Finding>),
    /// The supplied inputs ran out or did not fit.
    BadInput(gillie_gil::Diagnostic),
}
