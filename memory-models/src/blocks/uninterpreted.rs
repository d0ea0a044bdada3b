//! Functions of which nothing is known but that equal arguments give equal results.

use gillie_engine::{Context, Step, Term};
use triomphe::Arc;

use super::faults::misuse;

#[derive(Clone, PartialEq)]
struct Call {
    /// The function's name comes first.
    arguments: Vec<Term>,
    result: Term,
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Calls(Arc<Vec<Call>>);

impl Calls {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Assumes that a result agrees with those of the earlier calls.
    pub(super) fn note(&mut self, cx: &mut Context, arguments: &Term, result: &Term) -> Step<()> {
        if !cx.has_all_memory() {
            return cx.unsupported("only a run or a test has uninterpreted functions");
        }
        let arguments =
            arguments.as_items().ok_or_else(|| misuse("this needs a list that is written out"))?;
        let arguments = arguments.iter().map(|it| cx.initialised(it)).collect::<Step<Vec<_>>>()?;
        for earlier in self.0.iter().filter(|it| it.arguments.len() == arguments.len()) {
            let pairs = earlier.arguments.iter().zip(&arguments);
            let same = Term::all(pairs.map(|(theirs, ours)| theirs.equals(ours)));
            cx.assume(&same.implies(&earlier.result.equals(result)))?;
        }
        Arc::make_mut(&mut self.0).push(Call { arguments, result: result.clone() });
        Ok(())
    }
}
