//! The warning for a function whose locals do not fit on a usual stack.

use gillie_gil::{Kind, Request};

use super::Lowerer;
use crate::typed::Function;

/// Linux's usual limit on the stack. The memory warns of a single block that is larger.
const STACK_BYTES: u64 = 8 << 20;

impl<'a> Lowerer<'_, '_, 'a> {
    pub(super) fn warn_of_large_frame(&mut self, function: &Function<'a>) {
        let Some(largest) = function.frame.largest else { return };
        let bytes = function.frame.bytes;
        if bytes > STACK_BYTES && largest.ty.get().size().is_some_and(|size| size <= STACK_BYTES) {
            let message = format!(
                "the locals of this function take {bytes} bytes, and a usual stack has 8 MB in all"
            );
            self.tell(Request::Warn, &[Kind::LargeFrame.name(), &message], largest.span);
        }
    }
}
