//! Which procedures can return at all: those with a way to a `return` that passes no call of one
//! that cannot. All start as able to, so recursion alone never makes one unable.

use gillie_gil::Request;
use index_vec::{IndexVec, index_vec};

use crate::Memory;
use crate::code::{Body, CallGraph, Callee, Code, Instruction, ProcedureId};

pub(super) fn may_return<M: Memory>(
    code: &Code<M>,
    calls: &CallGraph,
    needed: &[ProcedureId],
) -> IndexVec<ProcedureId, bool> {
    let mut may_return = index_vec![true; code.program.procedures.len()];
    let mut waiting = needed.to_vec();
    while !waiting.is_empty() {
        let mut found = Vec::new();
        for id in waiting {
            if code.body(id).is_some_and(|body| !reaches_return(body, &may_return)) {
                may_return[id] = false;
                found.push(id);
            }
        }
        let calls_one = |id: ProcedureId| calls.callees[id].iter().any(|it| found.contains(it));
        waiting = needed.iter().copied().filter(|id| may_return[*id] && calls_one(*id)).collect();
    }
    may_return
}

fn reaches_return<M: Memory>(body: &Body<M>, may_return: &IndexVec<ProcedureId, bool>) -> bool {
    let (mut is_seen, mut waiting) = (vec![false; body.instructions.len()], vec![0]);
    while let Some(at) = waiting.pop() {
        match body.instructions.get(at) {
            None | Some(Instruction::Return(_)) => return true,
            Some(Instruction::Call { callee: Callee::Direct(callee), .. })
                if !may_return[*callee] => {}
            Some(Instruction::Host { request: Request::Exit | Request::Abort, .. }) => {}
            Some(instruction) if !std::mem::replace(&mut is_seen[at], true) => {
                waiting.extend(instruction.successors(at))
            }
            Some(_) => {}
        }
    }
    false
}
