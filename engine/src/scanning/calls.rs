//! Who calls whom in the scanned program.

use gillie_gil::{Command, CommandKind, ExprKind, Request};

use crate::Memory;
use crate::code::{Code, ProcedureId};
use crate::graph::{component_of, components};

/// Each field has an item for each procedure.
pub(super) struct CallGraph {
    /// The procedures that it calls or takes the address of.
    pub(super) callees: Vec<Vec<ProcedureId>>,
    /// Its level is above that of all that it calls, but for those that call it back.
    pub(super) levels: Vec<usize>,
    /// Whether it is named anywhere but as the callee of a call.
    pub(super) is_address_taken: Vec<bool>,
    /// Whether anything but the program's start-up code can call it.
    pub(super) is_used: Vec<bool>,
    /// Whether it, or something that it calls, exits or aborts on some path.
    pub(super) may_stop: Vec<bool>,
}

impl CallGraph {
    pub(super) fn of<M: Memory>(code: &Code<M>) -> CallGraph {
        let program = &code.program;
        let callees: Vec<_> = (0..program.procedures.len()).map(|id| code.mentions(id).0).collect();
        let bodies = program.procedures.iter().filter_map(|procedure| procedure.body.as_ref());
        let initialisers = program.globals.iter().map(|global| &global.initialise);
        let mut is_address_taken = vec![false; callees.len()];
        for command in bodies.chain(initialisers).flatten() {
            addresses_in(code, command).into_iter().for_each(|id| is_address_taken[id] = true);
        }
        let groups = components(&callees);
        let (levels, may_stop) = (levels(&callees, &groups), may_stop(code, &callees, &groups));
        let is_used = is_address_taken.clone();
        let mut graph = CallGraph { callees, levels, is_used, is_address_taken, may_stop };
        let own = (0..graph.callees.len()).filter(|id| !code.procedure(*id).library);
        for id in graph.reachable(own.flat_map(|id| graph.callees[id].iter().copied())) {
            graph.is_used[id] = true;
        }
        graph
    }

    pub(super) fn reachable(&self, starts: impl Iterator<Item = ProcedureId>) -> Vec<ProcedureId> {
        let mut seen = vec![false; self.callees.len()];
        let mut waiting: Vec<_> = starts.collect();
        while let Some(id) = waiting.pop() {
            if !std::mem::replace(&mut seen[id], true) {
                waiting.extend(&self.callees[id]);
            }
        }
        (0..seen.len()).filter(|id| seen[*id]).collect()
    }

    /// Whether the start-up code names no procedure of the user's but this one, so that nothing
    /// can have changed a global before it runs.
    pub(super) fn runs_first<M: Memory>(&self, code: &Code<M>, entry: ProcedureId) -> bool {
        let mut waiting: Vec<_> =
            code.program.start.iter().filter_map(|name| code.find(name.as_str())).collect();
        let mut seen = vec![false; self.callees.len()];
        while let Some(id) = waiting.pop() {
            let procedure = code.procedure(id);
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
    callees: &[Vec<ProcedureId>],
    groups: &[Vec<ProcedureId>],
) -> Vec<bool> {
    let stops = |command: &Command| {
        matches!(command.kind, CommandKind::Host { request: Request::Exit | Request::Abort, .. })
    };
    let mut may_stop = vec![false; callees.len()];
    for group in groups {
        let answer = group.iter().any(|id| {
            callees[*id].iter().any(|callee| may_stop[*callee])
                || code.procedure(*id).body.iter().flatten().any(stops)
        });
        group.iter().for_each(|id| may_stop[*id] = answer);
    }
    may_stop
}

fn levels(callees: &[Vec<ProcedureId>], groups: &[Vec<ProcedureId>]) -> Vec<usize> {
    let group_of = component_of(groups);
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
