//! What code with no body may have done to a path's memory.

use gillie_gil::Type;
use gillie_solver::Term;

use crate::execution::State;
use crate::{Memory, Resource};

/// What unknown code can reach: all that it was ever given, and the globals. Of those only the ones
/// that the path holds are listed, so that a call does not cost more in a larger program.
#[derive(Clone, Default)]
pub(in crate::scanning) struct Escapes(imbl::OrdSet<Term>);

impl Escapes {
    /// For a path that starts in this state.
    pub(in crate::scanning) fn of<M: Memory>(run: &State<'_, M>) -> Escapes {
        let mut escapes = Escapes::default();
        run.memory.resources().iter().for_each(|held| escapes.note_held(held));
        escapes
    }

    /// Takes note of a resource that the path has come to hold. If its block is a known one, that
    /// is a global or has escaped before.
    pub(in crate::scanning) fn note_held(&mut self, resource: &Resource) {
        for pointer in resource.ins.iter().filter(|it| it.sort() == Some(Type::Pointer)) {
            if matches!(pointer.block(), Term::Int(1..)) {
                self.0.insert(Term::pointer(&pointer.block(), &Term::Int(0)));
            }
        }
    }

    pub(in crate::scanning) fn absorb(&mut self, other: &Escapes) {
        self.0.extend(other.0.iter().cloned());
    }

    /// Forgets what the library's way to ask the world can reach, which is its arguments alone.
    pub(in crate::scanning) fn lend<M: Memory>(run: &mut State<'_, M>, arguments: &[Term]) {
        let is_root = |it: &&Term| may_point(it) && **it != Term::Pointer(0, 0);
        let roots: Vec<Term> = arguments.iter().filter(is_root).cloned().collect();
        if !roots.is_empty() {
            run.memory.forget_reached(&mut run.cx, &roots);
        }
    }

    /// Forgets all that unknown code can reach once it is given `arguments`.
    pub(in crate::scanning) fn surrender<M: Memory>(
        &mut self,
        run: &mut State<'_, M>,
        arguments: &[Term],
    ) {
        let mut roots: Vec<Term> = self.0.iter().cloned().collect();
        for argument in arguments.iter().filter(|argument| may_point(argument)) {
            roots.push(argument.clone());
            // What is forgotten of a known block can only come back as a resource that is noted.
            if !matches!(argument, Term::Pointer(1.., _)) {
                self.0.insert(argument.clone());
            }
        }
        run.memory.forget(&mut run.cx, &roots);
        for known in roots.iter().filter(|root| matches!(root, Term::Pointer(1.., _))) {
            self.0.remove(known);
        }
    }
}

/// A small number is no address.
fn may_point(value: &Term) -> bool {
    value.has_type(Type::Int) != Term::Bool(true)
        || value.as_i128().is_none_or(|number| number > 1 << 16)
}
