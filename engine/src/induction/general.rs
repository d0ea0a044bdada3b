//! The variables and the scalars in memory that a loop changes, each with a symbol for its value in
//! any round. The symbol is always an integer: for a pointer its offset, and for a truth 0 or 1.

use gillie_gil::{Domain, Type};
use gillie_solver::Term;

use super::work::{Attempt, Failure};
use crate::execution::State;
use crate::{Memory, Rewrite, Write};

const MOST_SCALARS: usize = 24;

#[derive(Clone, PartialEq)]
pub(super) enum Home {
    Variable(usize),
    Memory { at: Term, length: Term, ty: Type },
}

#[derive(Clone)]
pub(super) struct Scalar {
    pub(super) home: Home,
    pub(super) symbol: Term,
    /// Its whole value when the loop is entered.
    entering: Term,
}

/// The integer that stands for a value which is of the same sort as `like`, and in its block.
fn number(value: &Term, like: &Term) -> Attempt<Term> {
    match value.sort().filter(|_| !value.is_partial() && value.sort() == like.sort()) {
        Some(Type::Int) => Ok(value.clone()),
        Some(Type::Bool) => Ok(value.bool_to_int()),
        Some(Type::Pointer) if value.block() == like.block() => Ok(value.offset()),
        _ => Err(Failure::Shape),
    }
}

impl Scalar {
    pub(super) fn first(&self) -> Term {
        number(&self.entering, &self.entering).unwrap_or(Term::Int(0))
    }

    fn value(&self) -> Term {
        match self.entering.sort() {
            Some(Type::Bool) => self.symbol.equals(&Term::Int(0)).not(),
            Some(Type::Pointer) => Term::pointer(&self.entering.block(), &self.symbol),
            _ => self.symbol.clone(),
        }
    }

    pub(super) fn is_set_by(&self, write: &Write) -> bool {
        matches!(&self.home, Home::Memory { at, ty, .. }
            if (at, *ty) == (&write.at, write.ty) && write.scalar.is_some())
    }
}

#[derive(Default)]
pub(super) struct Changes {
    pub(super) scalars: Vec<Scalar>,
    /// The variables that change, and are set again before they are read.
    dead: Vec<usize>,
}

impl Changes {
    /// Takes in the variables that differ after a round. `entry` makes the symbols.
    pub(super) fn note_variables<M: Memory>(
        &mut self,
        entry: &mut State<'_, M>,
        after: &State<'_, M>,
    ) -> Attempt<bool> {
        let mut has_grown = false;
        for (slot, value) in after.frame.variables.iter().enumerate() {
            let entering = entry.frame.variables[slot].clone();
            if *value == entering
                || self.dead.contains(&slot)
                || self.scalars.iter().any(|known| known.home == Home::Variable(slot))
            {
                continue;
            }
            if entry.frame.body.flow().is_live(entry.frame.at, slot) {
                self.add(entry, Home::Variable(slot), entering.ok_or(Failure::Shape)?)?;
                has_grown = true;
            } else {
                // It could only have kept a block from being a leak.
                has_grown |= entering.is_some();
                self.dead.push(slot);
            }
        }
        Ok(has_grown)
    }

    pub(super) fn add<M: Memory>(
        &mut self,
        entry: &mut State<'_, M>,
        home: Home,
        entering: Term,
    ) -> Attempt<()> {
        number(&entering, &entering)?;
        if self.scalars.len() >= MOST_SCALARS {
            return Err(Failure::TooHard);
        }
        self.scalars.push(Scalar { home, symbol: entry.cx.fresh(Domain::Of(Type::Int)), entering });
        Ok(())
    }

    /// Puts each symbol in its place.
    pub(super) fn apply<M: Memory>(&self, state: &mut State<'_, M>) -> Option<()> {
        self.dead.iter().for_each(|slot| state.frame.variables[*slot] = None);
        for scalar in &self.scalars {
            match scalar.home.clone() {
                Home::Variable(slot) => state.frame.variables[slot] = Some(scalar.value()),
                Home::Memory { at, ty, .. } => {
                    // Memory holds no other values of the type.
                    state.cx.assume(&scalar.value().has_type(ty)).ok()?;
                    let rewrite = Rewrite::Scalar { at, ty, value: scalar.value() };
                    state.memory.rewrite(&mut state.cx, &rewrite)?;
                }
            }
        }
        Some(())
    }

    /// The number of each scalar after a round that made these writes. One in memory that was not
    /// written has the number that `unwritten` gives.
    pub(super) fn numbers<M: Memory>(
        &self,
        after: &State<'_, M>,
        writes: &[Write],
        unwritten: fn(&Scalar) -> Term,
    ) -> Attempt<Vec<Term>> {
        let of_scalar = |scalar: &Scalar| match &scalar.home {
            Home::Variable(slot) => {
                let value = after.frame.variables[*slot].as_ref().ok_or(Failure::Shape)?;
                number(value, &scalar.entering)
            }
            Home::Memory { .. } => match writes.iter().rfind(|write| scalar.is_set_by(write)) {
                Some(Write { scalar: Some([_, new]), .. }) => number(new, &scalar.entering),
                _ => Ok(unwritten(scalar)),
            },
        };
        self.scalars.iter().map(of_scalar).collect()
    }

    pub(super) fn firsts(&self) -> Vec<Term> {
        self.scalars.iter().map(Scalar::first).collect()
    }

    /// A term with these numbers in place of the scalars' symbols.
    pub(super) fn at(&self, numbers: &[Term], term: &Term) -> Term {
        term.substitute(&mut |symbol| {
            let index = self.scalars.iter().position(|it| it.symbol.as_variable() == Some(symbol));
            Some(numbers[index?].clone())
        })
    }

    /// Whether a term has some of the scalars' symbols, and none that a round made.
    pub(super) fn is_about_them(&self, term: &Term, symbols_at_entry: u32) -> bool {
        let is_scalar =
            |symbol| self.scalars.iter().any(|it| it.symbol.as_variable() == Some(symbol));
        term.variables().any(is_scalar) && term.variables().all(|it| it.id() < symbols_at_entry)
    }
}
