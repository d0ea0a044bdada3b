//! A program made ready to execute: dense ids for variables, procedures and actions.

mod body;
mod calls;
mod flow;
mod node;
mod starts;
mod validate;

use std::sync::{Arc, OnceLock};

use gillie_gil::{CommandKind, Diagnostic, ExprKind, Name, Procedure, Program, Request};
use gillie_solver::Term;
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

pub(crate) use body::{Body, Callee, Instruction, Slot};
pub(crate) use calls::CallGraph;
pub(crate) use node::Node;
pub(crate) use starts::{Start, Starts};

use crate::Memory;
pub(crate) use crate::ids::ProcedureId;

/// The procedure that runs before an entry point, unless the program's `start` does.
const SETUP: &str = "%setup";

/// Globals are blocks 1 and up, and procedures follow them. Bodies are resolved on first use, since
/// a test reaches little of the library that it is linked with.
pub(crate) struct Code<M: Memory> {
    pub(crate) program: Program,
    blocks: FxHashMap<Name, i32>,
    bodies: IndexVec<ProcedureId, OnceLock<Body<M>>>,
    /// For each procedure, the code that runs [`SETUP`] first. Empty in a program with none.
    after_setup: IndexVec<ProcedureId, OnceLock<Body<M>>>,
    /// For each global, its declaration and then its initialiser.
    global_bodies: OnceLock<Vec<[Body<M>; 2]>>,
    pub(crate) starts: Starts<M>,
    call_graph: OnceLock<CallGraph>,
    may_exit: OnceLock<bool>,
}

impl<M: Memory> Code<M> {
    pub(crate) fn new(program: Program) -> Result<Code<M>, Vec<Diagnostic>> {
        let errors = validate::against_model::<M>(&program);
        if !errors.is_empty() {
            return Err(errors);
        }
        let globals = program.globals.iter().map(|global| global.name.clone());
        let procedures = program.procedures.iter().map(|procedure| procedure.name.clone());
        let blocks = globals.chain(procedures).zip(1..).collect();
        let bodies = program.procedures.iter().map(|_| OnceLock::new()).collect();
        let has_setup = program.procedures.iter().any(|it| it.name.as_str() == SETUP);
        let after_setup =
            program.procedures.iter().filter(|_| has_setup).map(|_| OnceLock::new()).collect();
        Ok(Code {
            after_setup,
            program,
            blocks,
            bodies,
            global_bodies: OnceLock::new(),
            starts: Starts::default(),
            call_graph: OnceLock::new(),
            may_exit: OnceLock::new(),
        })
    }

    /// The empty memory, if the program asks for addresses of 32 bits.
    pub(crate) fn narrow_memory(&self) -> Option<M> {
        (self.program.memory.as_str().strip_prefix(M::NAME) == Some("32")).then(M::narrow)?
    }

    pub(crate) fn procedure(&self, id: ProcedureId) -> &Arc<Procedure> {
        &self.program.procedures[id.index()]
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = ProcedureId> + use<M> {
        (0..self.bodies.len()).map(ProcedureId::from)
    }

    pub(crate) fn call_graph(&self) -> &CallGraph {
        self.call_graph.get_or_init(|| CallGraph::of(self))
    }

    /// Whether the program can end while procedures are running.
    pub(crate) fn may_exit(&self) -> bool {
        *self.may_exit.get_or_init(|| {
            let mut commands =
                self.program.procedures.iter().flat_map(|it| it.body.iter().flatten());
            commands.any(|it| matches!(it.kind, CommandKind::Host { request: Request::Exit, .. }))
        })
    }

    pub(crate) fn find(&self, name: &str) -> Option<ProcedureId> {
        self.procedure_in(*self.blocks.get(name)?)
    }

    /// The procedure that a block stands for.
    pub(crate) fn procedure_in(&self, block: i32) -> Option<ProcedureId> {
        let id = usize::try_from(block).ok()?.checked_sub(self.program.globals.len() + 1)?;
        (id < self.bodies.len()).then(|| id.into())
    }

    /// The pointer that stands for a global or procedure.
    pub(crate) fn address(&self, name: &Name) -> Option<Term> {
        self.blocks.get(name).map(|&block| Term::Pointer(block, 0))
    }

    /// The global or procedure that a block stands for.
    pub(crate) fn name_of(&self, block: i32) -> Option<&Name> {
        match self.procedure_in(block) {
            Some(id) => Some(&self.procedure(id).name),
            None => {
                Some(&self.program.globals.get(usize::try_from(block).ok()?.checked_sub(1)?)?.name)
            }
        }
    }

    /// The number of blocks that globals and procedures take.
    pub(crate) fn named_blocks(&self) -> i64 {
        (self.program.globals.len() + self.bodies.len()) as i64
    }

    /// `None` for a procedure that is only declared.
    #[inline]
    pub(crate) fn body(&self, id: ProcedureId) -> Option<&Body<M>> {
        self.bodies[id].get().or_else(|| {
            let procedure = self.procedure(id);
            let commands = procedure.body.as_ref()?;
            Some(self.bodies[id].get_or_init(|| Body::of_procedure(self, id, procedure, commands)))
        })
    }

    /// The body to run for a procedure that is an entry point.
    pub(crate) fn entry_body(&self, id: ProcedureId) -> Option<&Body<M>> {
        let body = self.body(id)?;
        let is_start = self.program.start.as_ref() == Some(&body.name);
        Some(match self.after_setup.get(id).filter(|_| !is_start) {
            Some(slot) => {
                slot.get_or_init(|| Body::after_setup(self, &SETUP.into(), self.procedure(id)))
            }
            None => body,
        })
    }

    pub(crate) fn global_bodies(&self) -> &[[Body<M>; 2]] {
        self.global_bodies.get_or_init(|| {
            let globals = self.program.globals.iter();
            globals
                .map(|global| {
                    [&global.declare, &global.initialise]
                        .map(|commands| Body::of_global(self, global, commands))
                })
                .collect()
        })
    }

    /// The procedures that this one calls or takes the address of, and whether it also calls
    /// through a pointer.
    pub(crate) fn mentions(&self, id: ProcedureId) -> (Vec<ProcedureId>, bool) {
        let (mut named, mut indirect) = (Vec::new(), false);
        for command in self.procedure(id).body.iter().flatten() {
            if let CommandKind::Call { callee, .. } = &command.kind {
                indirect |= !matches!(callee.kind, ExprKind::Address(_));
            }
            for operand in command.kind.operands() {
                operand.walk(&mut |expr| {
                    if let ExprKind::Address(name) = &expr.kind {
                        named.extend(self.find(name.as_str()));
                    }
                });
            }
        }
        named.sort_unstable();
        named.dedup();
        (named, indirect)
    }
}
