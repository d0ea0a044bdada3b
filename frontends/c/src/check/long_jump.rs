//! Calls of `setjmp` and its kin, which the compiler must know of since they return again.
//!
//! Each becomes a call that fills the buffer, and then a [place to land](crate::lower). `longjmp` is
//! an ordinary function of the library.

use gillie_c_preprocessor::Symbol;
use gillie_gil::Span;

use super::builtin::Arguments;
use super::{Checked, Checker};
use crate::scope::Binding;
use crate::typed::{Content, Node, Primitive};
use crate::types::Type;

const NAMES: [&str; 5] = ["setjmp", "_setjmp", "sigsetjmp", "__sigsetjmp", "__builtin_setjmp"];

impl<'a> Checker<'_, 'a> {
    /// `None` for any other call, and in a scan, which follows only the first return.
    pub(super) fn set_jump(
        &mut self,
        symbol: Symbol,
        arguments: Arguments<'_, 'a>,
        span: Span,
    ) -> Checked<Option<Node<'a>>> {
        let is_declared_only = |binding| {
            matches!(binding, Binding::Global(global)
                if matches!(global.content.get(), Content::Declared) && global.ty.get().function().is_some())
        };
        let is_candidate = NAMES.contains(&symbol.as_str())
            && arguments.len() == 1 + usize::from(symbol.as_str().ends_with("sigsetjmp"))
            && self.body.function.is_some()
            && !(self.setting.is_scan || self.mode.unevaluated);
        if !is_candidate
            || !self.file.names.get(symbol).is_none_or(is_declared_only)
            || self.is_defined_elsewhere(symbol)
        {
            return Ok(None);
        }
        let mut effects = self.values(arguments)?;
        let buffer = self.convert_as_assigned(effects.remove(0), self.void_pointer())?;
        self.body.landings += 1;
        let number = self.constant(self.body.landings.into(), Type::INT, span);
        let frame = self.primitive(Primitive::JumpFrame, &[], self.void_pointer(), span);
        effects.push(self.call_library(
            "__gillie_set_jump",
            vec![buffer, frame, number],
            Type::VOID,
            span,
        )?);
        let landing = self.primitive(Primitive::Landing(self.body.landings), &[], Type::INT, span);
        Ok(Some(self.sequence(&effects, landing)))
    }
}
