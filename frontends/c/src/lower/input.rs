//! Symbolic inputs, and the names that reports give them.

use gillie_gil::{self as gil, Binary, CommandKind, Domain, Request, Span, Value};

use super::arithmetic::exact;
use super::place::Lvalue;
use super::{Lowerer, Operand};
use crate::typed::{ExprKind, InputName, Node};
use crate::types::Type;

/// How many inputs one call may make.
const MOST_INPUTS: i128 = 1 << 20;

/// Strings and integers that are joined when the input is made.
#[derive(Default)]
struct Parts(Vec<gil::Expr>);

impl Parts {
    fn text(&mut self, text: &str, span: Span) {
        match self.0.last_mut().map(|last| &mut last.kind) {
            Some(gil::ExprKind::Literal(Value::String(last))) => {
                *last = format!("{last}{text}").into()
            }
            _ => self.0.push(Operand::string(text, span).expr),
        }
    }

    fn index(&mut self, index: Operand, span: Span) {
        self.text("[", span);
        match index.as_int() {
            Some(constant) => self.text(&constant.to_string(), span),
            None => self.0.push(index.expr),
        }
        self.text("]", span);
    }

    fn into_input(mut self, target: gil::Name, ty: Type, span: Span) -> CommandKind {
        let name = if self.0.len() == 1 {
            self.0.remove(0)
        } else {
            gil::Expr::new(gil::ExprKind::List(self.0), span)
        };
        CommandKind::ISym { target, domain: ty.values().map_or(Domain::Data, Domain::Of), name }
    }
}

impl<'a> Lowerer<'_, '_, 'a> {
    pub(super) fn input(&mut self, name: InputName<'a>, ty: Type<'a>, span: Span) -> Operand {
        let parts = self.input_name(name, span);
        self.code.produce(span, |target| parts.into_input(target, ty, span)).typed(ty)
    }

    pub(super) fn inputs(
        &mut self,
        pointer: Node<'a>,
        element: Type<'a>,
        count: Option<Node<'a>>,
        name: InputName<'a>,
        span: Span,
    ) -> Operand {
        let pointer = self.value(pointer);
        let Some(count) = count else {
            let input = self.input(name, element, span);
            self.store(Lvalue::Memory(pointer, None), input, element, span);
            return Operand::null(span);
        };
        let count = self.value(count);
        let (pointer, count) = (self.code.shared(pointer), self.code.shared(count));
        if !count.lies_in(0, MOST_INPUTS) {
            self.refuse_too_many(&pointer, &count, element, span);
        }
        let (counter, head, done) = (self.code.temporary(), self.code.target(), self.code.target());
        let index = Operand::variable(counter.clone(), span);
        self.code.assign(counter.clone(), Operand::int(0, span), span);
        self.code.place(head);
        self.code.jump_if(index.clone().binary(Binary::GreaterEqual, count, span), done);
        let mut parts = self.input_name(name, span);
        parts.index(index.clone(), span);
        let input = self.code.produce(span, |target| parts.into_input(target, element, span));
        let offset = match element.size().unwrap_or(1) {
            1 => index.clone(),
            size => exact(Binary::Multiply, index.clone(), Operand::int(size.into(), span), span),
        };
        self.store(
            Lvalue::Memory(pointer.binary(Binary::PointerAdd, offset, span), None),
            input,
            element,
            span,
        );
        self.code.assign(counter, exact(Binary::Add, index, Operand::int(1, span), span), span);
        self.code.jump(head, span);
        self.code.place(done);
        Operand::null(span)
    }

    /// A count that is symbolic is left to the bound on forks.
    fn refuse_too_many(&mut self, pointer: &Operand, count: &Operand, element: Type, span: Span) {
        let fine = self.code.target();
        let is_concrete = self.code.produce(span, |target| CommandKind::Host {
            target: Some(target),
            request: Request::IsConcrete,
            arguments: vec![count.expr.clone()],
        });
        self.code.jump_if(is_concrete.negated(), fine);
        let most = Operand::int(MOST_INPUTS, span);
        self.code.jump_if(count.clone().binary(Binary::LessEqual, most, span), fine);
        // An object that is too short is still a fault.
        let each = Operand::int(element.size().unwrap_or(1).into(), span);
        let size = exact(Binary::Multiply, count.clone(), each, span);
        self.code.action("fill", [pointer.clone(), Operand::int(0, span), size], span);
        let message =
            format!("this makes more than {MOST_INPUTS} inputs at once, which is the limit");
        self.code.push(CommandKind::Fail { kind: gil::Kind::Bound, message }, span);
        self.code.place(fine);
    }

    fn input_name(&mut self, name: InputName<'a>, span: Span) -> Parts {
        let mut parts = Parts::default();
        match name {
            InputName::Given(text) | InputName::Call(text) => parts.text(text, span),
            InputName::Place(place) => self.describe(place, &mut parts, 8),
        }
        parts
    }

    /// Spells a place as the user would, with the present values of the variables that index it.
    fn describe(&mut self, node: Node<'a>, parts: &mut Parts, levels: u8) {
        let span = node.span;
        let inside =
            |this: &mut Self, inner, parts: &mut Parts| this.describe(inner, parts, levels - 1);
        match node.kind {
            ExprKind::Local(local) => parts.text(local.title, span),
            ExprKind::Global(global) => parts.text(global.title, span),
            ExprKind::Load(place) | ExprKind::Address(place) if levels > 0 => {
                inside(self, place, parts)
            }
            ExprKind::Member(base, field) if levels > 0 => {
                let (base, joint) = match base.kind {
                    ExprKind::Dereference(pointer) if matches!(pointer.kind, ExprKind::Load(_)) => {
                        (pointer, "->")
                    }
                    _ => (base, "."),
                };
                inside(self, base, parts);
                field.name.inspect(|name| parts.text(&format!("{joint}{name}"), span));
            }
            ExprKind::Dereference(&crate::typed::Expr {
                kind: ExprKind::Offset { pointer, index, backwards: false, .. },
                ..
            }) if levels > 0 && is_plain(index) => {
                inside(self, pointer, parts);
                parts.index(self.value(index), span);
            }
            _ => {
                let text = self.context.setting.sources.text(span).unwrap_or_default();
                parts.text(&text.split_whitespace().collect::<Vec<_>>().join(" "), span);
            }
        }
    }
}

/// Whether it is a constant or a variable, and so can be evaluated again with no effect or fault.
fn is_plain(index: Node) -> bool {
    super::condition::is_inline(index)
        && matches!(index.kind, ExprKind::Constant(_) | ExprKind::Load(_))
}
