//! The memory that a program starts in.
//!
//! The code of the globals runs once for each purpose, and every result starts from a clone of what
//! it made. So a test does not pay for the globals that it never touches.

use gillie_gil::{Kind, Span};

use super::{Event, Setting, State};
use crate::code::{Body, Code, Start};
use crate::limits::AddressSpace;
use crate::stop::Reason;
use crate::{Context, Fault, Memory, sentence};

impl<M: Memory> Setting<M> {
    /// The memory that a program starts in. Outside a whole program only constants have contents.
    pub(crate) fn with_globals(
        code: &Code<M>,
        mut cx: Context,
    ) -> Result<Setting<M>, (Span, Box<Fault>)> {
        let space = if code.narrow_memory().is_some() {
            AddressSpace::Bits32
        } else {
            AddressSpace::Bits64
        };
        (cx.newest_block, cx.addresses) = (code.named_blocks(), M::HAS_ADDRESSES.then_some(space));
        let start = code.starts.0[cx.purpose as usize].get_or_init(|| {
            let Setting { cx: after, memory } = Setting::from_nothing(code, cx.clone()).ok()?;
            let is_concrete = after.path.symbol_count() == cx.path.symbol_count();
            is_concrete.then_some(Start {
                memory,
                newest_block: after.newest_block,
                remarks: after.remarks,
            })
        });
        match start {
            Some(start) => {
                (cx.newest_block, cx.remarks) = (start.newest_block, start.remarks.clone());
                Ok(Setting { cx, memory: start.memory.clone() })
            }
            None => Setting::from_nothing(code, cx),
        }
    }

    fn from_nothing(code: &Code<M>, cx: Context) -> Result<Setting<M>, (Span, Box<Fault>)> {
        let whole_program = cx.has_all_memory();
        let mut setting = Setting { cx, memory: code.narrow_memory().unwrap_or_default() };
        for [declare, _] in code.global_bodies() {
            setting = setting.after(code, declare)?;
        }
        for (global, [_, initialise]) in code.program.globals.iter().zip(code.global_bodies()) {
            if whole_program || global.constant {
                setting = setting.after(code, initialise)?;
            }
        }
        Ok(setting)
    }

    fn after(self, code: &Code<M>, body: &Body<M>) -> Result<Setting<M>, (Span, Box<Fault>)> {
        let mut state = State::new(code, self, body, Vec::new());
        loop {
            let before = state.frame.at;
            let fault = match state.step().map_err(|stop| *stop.0) {
                Ok(Event::Next) if state.frame.at > before => continue,
                Ok(Event::Finished) => return Ok(Setting { cx: state.cx, memory: state.memory }),
                Err(Reason::Fault(fault)) => fault,
                _ => Fault::new(
                    Kind::Unsupported,
                    sentence!["the code of a global may not loop, call or read inputs"],
                ),
            };
            return Err((state.place_of(&fault), Box::new(fault)));
        }
    }
}
