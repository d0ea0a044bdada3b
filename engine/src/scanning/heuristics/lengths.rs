//! Notices an access just past a buffer whose length is the next parameter.
//!
//! The size of a caller's block is the caller's to choose, so such an access only asks for more
//! memory. If the procedure's tests show that the index is at most the length, and let it be equal,
//! the path is copied with a block of exactly that length, on which the access faults.

use gillie_gil::Kind;
use gillie_solver::Term;

use super::explore::Exploration;
use crate::code::Instruction;
use crate::scanning::abduction::effect::{Cause, End, as_pointer};
use crate::scanning::abduction::path::{BiState, Ended, Mode, Need};
use crate::scanning::hints::Buffer;
use crate::{Memory, Resource};

impl<'c, M: Memory> Exploration<'_, 'c, M> {
    /// The current step needs `fix`.
    pub(super) fn look_past_length(&mut self, bi_state: &BiState<'c, M>, fix: &[Resource]) {
        let buffers = &self.scanner.hints(bi_state.body).buffers;
        if buffers.is_empty()
            || bi_state.mode != Mode::Usual
            || !bi_state.is_in_own_text()
            || !matches!(bi_state.own_instruction(), Instruction::Action { .. })
            || self.past_lengths.iter().any(|known| known.bi_state.at == bi_state.at)
        {
            return;
        }
        let wanted = fix.first().and_then(|resource| resource.ins.iter().find_map(as_pointer));
        let Some(wanted) = wanted else { return };
        let past = buffers.iter().find_map(|buffer| just_past(bi_state, buffer, &wanted));
        self.past_lengths
            .extend(past.map(|it| Ended::new(it, End::Fault(Kind::OutOfBounds), None)));
    }
}

fn just_past<'c, M: Memory>(
    bi_state: &BiState<'c, M>,
    buffer: &Buffer,
    wanted: &Term,
) -> Option<BiState<'c, M>> {
    let parameters = bi_state.run.inputs.to_vec();
    let start = as_pointer(&parameters.get(buffer.start as usize)?.value)?;
    let length = parameters.get(buffer.length as usize)?.value.as_variable()?;
    let distance = wanted.offset().sub(&start.offset());
    let is_index_or_length = |it| it == length || distance.variables().any(|other| other == it);
    let is_tested = bi_state.forks().any(|fork| {
        let is_test = fork.is_own && matches!(fork.cause, Cause::Test | Cause::LoopTest);
        is_test
            && fork.condition.variables().any(|it| it == length)
            && fork.condition.variables().all(is_index_or_length)
    });
    let is_in_first = distance.less(&Term::int(buffer.element_size)) == Term::Bool(true);
    if !is_tested || wanted.block() != start.block() || is_in_first {
        return None;
    }
    let (mut past, size) = (bi_state.clone(), Term::int(buffer.element_size));
    let (cx, end) = (&mut past.run.cx, length.term().mul(&size));
    let is_past = end.less_equal(&distance).and(&start.offset().equals(&Term::Int(0)));
    if !cx.proves(&distance.less(&end.add(&size))) || !cx.allows(&is_past) {
        return None;
    }
    cx.assume(&is_past).ok()?;
    past.needs.push(Need::Resource(M::extent(&start, &end)?));
    Some(past)
}
