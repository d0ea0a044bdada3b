//! Who calls whom in a program.

use gillie_gil::{Command, CommandKind, ExprKind, Program, Request};
use index_vec::{IndexVec, index_vec};

use super::{Code, ProcedureId};
use crate::Memory;
use crate::graph::{component_of, components};

/// Each field has an item for each procedure.
pub(crate) struct CallGraph {
    /// The procedures that it calls or takes the address of.
    pub(crate) callees: IndexVec<ProcedureId, Vec<ProcedureId>>,
    /// Its level is above that of all that it calls, but for those that call it back.
    pub(crate) levels: IndexVec<ProcedureId, usize>,
    /// Whether it is named anywhere but as the callee of a call.
    pub(crate) is_address_taken: IndexVec<ProcedureId, bool>,
    /// Whether anything but the program's start-up code can call it.
    pub(crate) is_used: IndexVec<ProcedureId, bool>,
    /// Whether it, or something that it calls, exits or aborts on some path.
    pub(crate) may_stop: IndexVec<ProcedureId, bool>,
    start: Option<ProcedureId>,
}

impl CallGraph {
    pub(crate) fn of<M: Memory>(code: &Code<M>) -> CallGraph {
        let program = &code.program;
        let callees: IndexVec<ProcedureId, _> = code.ids().map(|id| code.mentions(id).0).collect();
        let bodies = program.procedures.iter().filter_map(|procedure| procedure.body.as_ref());
        let initialisers = program.globals.iter().map(|global| &global.initialise);
        let mut is_address_taken = index_vec![false; callees.len()];
        for command in bodies.chain(initialisers).flatten() {
            addresses_in(code, command).into_iter().for_each(|id| is_address_taken[id] = true);
        }
        let groups = components(&callees.raw);
        let (levels, may_stop) = (levels(&callees, &groups), may_stop(code, &callees, &groups));
        let is_used = is_address_taken.clone();
        let start = program.start.as_ref().and_then(|name| code.find(name.as_str()));
        let mut graph = CallGraph { start, callees, levels, is_used, is_address_taken, may_stop };
        let own = code.ids().filter(|id| !code.procedure(*id).library);
        for id in graph.reachable(own.flat_map(|id| graph.callees[id].iter().copied())) {
            graph.is_used[id] = true;
        }
        graph
    }

    pub(crate) fn reachable(&self, starts: impl Iterator<Item = ProcedureId>) -> Vec<ProcedureId> {
        let mut seen = index_vec![false; self.callees.len()];
        let mut waiting: Vec<_> = starts.collect();
        while let Some(id) = waiting.pop() {
            if !std::mem::replace(&mut seen[id], true) {
                waiting.extend(&self.callees[id]);
            }
        }
        seen.indices().filter(|id| seen[*id]).collect()
    }

    /// Whether the start-up code names no procedure of the user's but this one, so that nothing
    /// can have changed a global before it runs.
    pub(crate) fn runs_first(&self, program: &Program, entry: ProcedureId) -> bool {
        let mut waiting = Vec::from_iter(self.start);
        let mut seen = index_vec![false; self.callees.len()];
        while let Some(id) = waiting.pop() {
            let procedure = &program.procedures[id.index()];
            if std::mem::replace(&mut seen[id], true) || id == entry || procedure.body.is_none() {
                continue;
            }
            if !procedure.library {
                return false;
            }
            waiting.extend(&self.callees[id]);
        }
        true
    }
}

/// The procedures that a command names without calling them.
fn addresses_in<M: Memory>(code: &Code<M>, command: &Command) -> Vec<ProcedureId> {
    let operands = match &command.kind {
        CommandKind::Call { callee, arguments, .. }
            if matches!(callee.kind, ExprKind::Address(_)) =>
        {
            arguments.iter().collect()
        }
        kind => Vec::from_iter(kind.operands()),
    };
    let mut named = Vec::new();
    for operand in operands {
        operand.walk(&mut |expr| {
            if let ExprKind::Address(name) = &expr.kind {
                named.extend(code.find(name.as_str()));
            }
        });
    }
    named
}

/// `groups` are the strongly connected components, callees first.
fn may_stop<M: Memory>(
    code: &Code<M>,
    callees: &IndexVec<ProcedureId, Vec<ProcedureId>>,
    groups: &[Vec<ProcedureId>],
) -> IndexVec<ProcedureId, bool> {
    let stops = |command: &Command| {
        matches!(command.kind, CommandKind::Host { request: Request::Exit | Request::Abort, .. })
    };
    let mut may_stop = index_vec![false; callees.len()];
    for group in groups {
        let answer = group.iter().any(|id| {
            callees[*id].iter().any(|callee| may_stop[*callee])
                || code.procedure(*id).body.iter().flatten().any(stops)
        });
        group.iter().for_each(|id| may_stop[*id] = answer);
    }
    may_stop
}

fn levels(
    callees: &IndexVec<ProcedureId, Vec<ProcedureId>>,
    groups: &[Vec<ProcedureId>],
) -> IndexVec<ProcedureId, usize> {
    let group_of = IndexVec::<ProcedureId, _>::from_vec(component_of(groups));
    let mut of_group = vec![0; groups.len()];
    for (index, group) in groups.iter().enumerate() {
        let below = group
            .iter()
            .flat_map(|id| &callees[*id])
            .map(|callee| group_of[*callee])
            .filter(|other| *other != index);
        of_group[index] = below.map(|other| of_group[other] + 1).max().unwrap_or(0);
    }
    group_of.into_iter().map(|group| of_group[group]).collect()
}
