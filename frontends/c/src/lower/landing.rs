//! Where `longjmp` lands, in a function that calls `setjmp`.
//!
//! Each call of such a function has a block of its own, the frame, which a `jmp_buf` points to and
//! which ends when the function does. `longjmp` writes there where to land and with what value, and
//! throws the frame. Every call in the function catches, and throws on what is not its own frame.
//! A landing ends the locals made since its `setjmp`, and makes anew those that had ended by then.

use gillie_gil::{self as gil, Binary, CommandKind, Expr, IntType, Kind, Name, Span};

use super::code::Target;
use super::{Lowerer, Operand};

pub(super) const FRAME: &str = "%frame";
const THROWN: &str = "%thrown";
/// The offsets in a frame of two `int`s, and its size. The library's `jumps.c` has them too.
const LAYOUT: [i128; 3] = [0, 4, 8];

pub(super) struct Landings {
    handler: Target,
    /// Each with the number of its `setjmp`.
    places: Vec<(u32, Target)>,
}

impl Lowerer<'_, '_, '_> {
    pub(super) fn begin_landings(&mut self, span: Span) {
        self.landings = Some(Landings { handler: self.code.target(), places: Vec::new() });
        self.code.push(CommandKind::USym { target: FRAME.into() }, span);
        let (size, title) =
            (Operand::int(LAYOUT[2], span), Operand::string("the place of a `setjmp`", span));
        self.code.action(
            "stack",
            [Operand::variable(FRAME, span), size, Operand::int(4, span), title],
            span,
        );
    }

    pub(super) fn push_call(
        &mut self,
        target: Option<Name>,
        callee: Expr,
        arguments: Vec<Expr>,
        span: Span,
    ) {
        let Some(handler) = self.landings.as_ref().map(|landings| landings.handler) else {
            return self.code.push(CommandKind::Call { target, callee, arguments }, span);
        };
        self.code.push(CommandKind::Call { target: Some(THROWN.into()), callee, arguments }, span);
        self.code.push(CommandKind::Catch(handler.0), span);
        if let Some(target) = target {
            self.code.assign(target, Operand::variable(THROWN, span), span);
        }
    }

    fn field_of_frame(&mut self, offset: i128, span: Span) -> Operand {
        let int = Operand::ty(gil::Type::Machine(IntType::signed(32)), span);
        self.code.query("load", [int, Operand::variable(FRAME, span).moved(offset, span)], span)
    }

    /// Ends the blocks on the stack from one that a variable holds.
    pub(super) fn unwind_from(&mut self, first: &str, span: Span) {
        let now = self.code.produce(span, |target| CommandKind::USym { target });
        self.code.action("unwind", [Operand::variable(first, span), now], span);
    }

    /// The value of the `setjmp` with this number.
    pub(super) fn landing(&mut self, number: u32, span: Span) -> Operand {
        let (mark, result) = (format!("%mark{number}"), self.code.temporary());
        let (place, done) = (self.code.target(), self.code.target());
        self.landings.iter_mut().for_each(|landings| landings.places.push((number, place)));
        self.code.assign(result.clone(), Operand::int(0, span), span);
        self.code.jump(done, span);
        self.code.place(place);
        self.unwind_from(&mark, span);
        self.revive_locals(span);
        let value = self.field_of_frame(LAYOUT[1], span);
        self.code.assign(result.clone(), value, span);
        self.code.place(done);
        self.code.push(CommandKind::USym { target: mark.into() }, span);
        Operand::variable(result, span)
    }

    pub(super) fn end_landings(&mut self, span: Span) {
        let Some(Landings { handler, places }) = self.landings.take() else { return };
        let thrown = Operand::variable(THROWN, span);
        self.code.place(handler);
        let is_ours = thrown.clone().binary(Binary::Equal, Operand::variable(FRAME, span), span);
        self.code.unless(is_ours, CommandKind::Throw(thrown.expr), span);
        let wanted = self.field_of_frame(LAYOUT[0], span);
        for (number, place) in places {
            let number = Operand::int(number.into(), span);
            self.code.jump_if(wanted.clone().binary(Binary::Equal, number, span), place);
        }
        let message = "a `longjmp` came here with a `jmp_buf` that was overwritten".into();
        self.code.push(CommandKind::Fail { kind: Kind::UndefinedBehaviour, message }, span);
    }
}
