//! Loads, stores and subscripts of a whole program where all is concrete and nothing faults.

use gillie_engine::Term;
use triomphe::Arc;

use super::block::State;
use super::scalar::{Stored, width};
use super::{Action, Blocks};

impl Blocks {
    #[inline(always)]
    pub(super) fn execute_plainly(&mut self, action: Action, arguments: &[&Term]) -> Option<Term> {
        let word = self.addresses.word();
        let storable = |ty: &Term| Stored::new(ty.as_type()?, word);
        match (action, arguments) {
            (Action::Load, &[ty, &Term::Pointer(number, offset)]) => {
                let (ty, block) = (storable(ty)?, self.table.numbered.get(number as u32)?);
                let at = block.concrete_position(offset, width(ty))?;
                block.parts[0].contents.load(at, ty)
            }
            (Action::Store, &[ty, &Term::Pointer(number @ 1.., offset), value]) => {
                self.store_plainly(storable(ty)?, number as u32, offset, value).map(|()| Term::Null)
            }
            (Action::Subscript, &[&Term::Int(index), &Term::Int(length), _]) => {
                (0..length).contains(&index).then_some(Term::Null)
            }
            _ => None,
        }
    }

    fn store_plainly(&mut self, ty: Stored, number: u32, offset: i64, value: &Term) -> Option<()> {
        let value = match (value, ty.machine()) {
            (&Term::Pointer(block, offset), None) => Term::Pointer(block, offset),
            (&Term::Int(value), Some(int))
                if int.bits <= 64 && int.wrap_small(value.into()) == value.into() =>
            {
                Term::Int(value)
            }
            _ => return None,
        };
        let block = Arc::make_mut(self.table.numbered.slot(number).as_mut()?);
        let at = block
            .concrete_position(offset, width(ty))
            .filter(|_| matches!(block.state, State::Writable))?;
        block.parts[0].contents.store(at, ty, value);
        Some(())
    }
}
