//! Questions about a pointer's block, which the harnesses of other tools ask.

use gillie_engine::{Context, Step, Term};
use gillie_gil::Type;

use super::Blocks;
use super::block::Storage;
use super::faults::misuse;

impl Blocks {
    /// By the question's number: the block's number, the offset, the block's size or -1 if it is not
    /// alive, and 1 if it is alive on the heap.
    pub(super) fn inspect(
        &mut self,
        cx: &mut Context,
        pointer: &Term,
        question: &Term,
    ) -> Step<Term> {
        let pointer = cx.typed(pointer, Type::Pointer)?;
        match question {
            Term::Int(0) => return Ok(pointer.block()),
            Term::Int(1) => return Ok(pointer.offset()),
            Term::Int(2 | 3) if cx.has_all_memory() => {}
            Term::Int(2 | 3) => {
                return cx.unsupported("only a run or a test knows the whole of an object");
            }
            _ => return Err(misuse("this needs the number of a question, from 0 to 3").into()),
        }
        let key = self.identify(cx, &pointer.block())?;
        let alive = self.table.get(&key).filter(|block| !block.is_dead());
        match (question, alive) {
            (Term::Int(2), Some(block)) => match &block.size {
                Some(size) => Ok(size.clone()),
                None => cx.unsupported("this asks for the size of a variable that nothing defines"),
            },
            (Term::Int(2), None) => Ok(Term::Int(-1)),
            _ => Ok(Term::Int(alive.is_some_and(|block| block.storage == Storage::Heap).into())),
        }
    }
}
