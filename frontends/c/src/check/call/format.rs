//! Formats that are not written at the call of a `printf`.
//!
//! A scan may not know such a format. The library finds that out in a call of its own, which a replay
//! makes too, so that both go the same way although the replay knows every byte.

use gillie_gil::Span;

use crate::check::{Checked, Checker};
use crate::typed::*;
use crate::variadic::JUDGE_FOR_COUNT;

const JUDGE: &str = "__gillie_judge_format";

/// The position of a function's format, and the function that judges it.
fn format_of(function: &str) -> Option<(usize, &'static str)> {
    Some(match function.strip_prefix('v').unwrap_or(function) {
        "printf" => (0, JUDGE_FOR_COUNT),
        "fprintf" | "dprintf" => (1, JUDGE_FOR_COUNT),
        "sprintf" | "asprintf" => (1, JUDGE),
        "snprintf" => (2, JUDGE),
        _ => return None,
    })
}

impl<'a> Checker<'_, 'a> {
    pub(super) fn judge_format(
        &mut self,
        callee: &Global<'a>,
        arguments: &mut [Node<'a>],
        span: Span,
    ) -> Checked<()> {
        let is_declared = matches!(callee.content.get(), Content::Declared);
        if let Some(symbol) = callee.symbol.filter(|_| is_declared && callee.is_external.get())
            && let Some((position, judge)) = format_of(symbol.as_str())
            && let Some(format) = arguments.get_mut(position)
            && format.ty.is_pointer()
            && !self.is_written_out(format)
            && !self.is_defined_elsewhere(symbol)
        {
            *format = self.call_library(judge, vec![*format], format.ty, span)?;
        }
        Ok(())
    }

    fn is_written_out(&self, mut format: Node<'a>) -> bool {
        while let ExprKind::Conditional(_, then, otherwise) = format.without_conversions().kind
            && self.literal_text(then).is_some()
        {
            format = otherwise;
        }
        self.literal_text(format).is_some()
    }
}
