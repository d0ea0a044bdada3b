//! Notes, for a scan, [where pointers to functions go](crate::pointers).

use gillie_c_preprocessor::Symbol;
use gillie_gil::CommandKind;

use super::{Lowerer, Operand};
use crate::pointers::{Gift, Holder, IndirectCall, THROUGH};
use crate::roles::Traits;
use crate::shape::Shape;
use crate::typed::{Expr, ExprKind, Initialiser, Local, Node, Piece};
use crate::types::{Field, Record, Type};

fn points_to_function(ty: Type) -> bool {
    ty.pointee().is_some_and(|pointee| pointee.function().is_some())
}

fn member(record: &Record, field: &Field) -> Option<Holder<usize>> {
    let record = record.tag.or(record.alias.get()).map_or("", Symbol::as_str).into();
    Some(Holder::Member { record, field: field.name?.as_str().into() })
}

/// The members that hold a pointer to a function at an offset. A union may have several.
fn members_at(ty: Type, offset: u64) -> Vec<Holder<usize>> {
    let (mut found, mut waiting) = (Vec::new(), vec![(ty, offset)]);
    while let Some((ty, offset)) = waiting.pop() {
        let element = ty.innermost();
        let Some((record, layout)) = element.record().and_then(|it| Some((it, it.layout()?)))
        else {
            continue;
        };
        let offset =
            offset.checked_rem(layout.size).filter(|_| ty.array().is_some()).unwrap_or(offset);
        let before = &layout.fields[..layout.fields.partition_point(|it| it.offset <= offset)];
        for field in before.iter().rev().take(if record.is_union { before.len() } else { 1 }) {
            match points_to_function(field.ty) {
                true => found.extend(member(record, field).filter(|_| field.offset == offset)),
                false => waiting.push((field.ty, offset - field.offset)),
            }
        }
    }
    found
}

/// The expression without what leaves a pointer to a function as it is.
fn bare<'a>(mut value: Node<'a>) -> Node<'a> {
    use ExprKind::*;
    loop {
        value = match value.kind {
            Convert(inner) if points_to_function(inner.ty) || inner.constant().is_some() => inner,
            Address(&Expr { kind: Dereference(inner), .. })
            | Comma(_, inner)
            | Full(_, inner)
            | NonNull(inner, _)
            | Assign(_, inner) => inner,
            _ => return value,
        };
    }
}

impl<'a> Lowerer<'_, '_, 'a> {
    fn traces(&self, value: Node<'a>) -> bool {
        self.context.setting.is_scan && points_to_function(value.ty)
    }

    pub(super) fn local_holder(&self, local: &'a Local<'a>) -> Holder<usize> {
        let parameters = self.function.map_or(&[][..], |function| function.parameters);
        match parameters.iter().position(|it| std::ptr::eq(*it, local)) {
            Some(position) => Holder::Parameter(self.context.current, position),
            None => Holder::Local(self.context.current, local.name.into()),
        }
    }

    fn holder_at(&self, place: Node<'a>) -> Option<Holder<usize>> {
        match place.kind {
            ExprKind::Global(global) => Some(Holder::Variable(global.index)),
            ExprKind::Local(local) => Some(self.local_holder(local)),
            ExprKind::Member(base, field) => member(base.ty.record()?, field),
            _ => None,
        }
    }

    fn give(&mut self, holder: Holder<usize>, value: Node<'a>) {
        let mut waiting = vec![value];
        while let Some(value) = waiting.pop().map(bare) {
            let gift = match (value.kind, value.named_function()) {
                (_, Some(function)) => Gift::Function(function.index),
                (ExprKind::Constant(0), _) => Gift::Null,
                (ExprKind::Load(place), _) => {
                    self.holder_at(place).map_or(Gift::Untraced, Gift::Copy)
                }
                (ExprKind::Conditional(_, then, otherwise), _) => {
                    waiting.extend([then, otherwise]);
                    continue;
                }
                _ => Gift::Untraced,
            };
            self.context.pointers.gifts.push((holder.clone(), gift));
        }
    }

    pub(super) fn note_assignment(&mut self, place: Node<'a>, value: Node<'a>) {
        if self.traces(value)
            && let Some(holder) = self.holder_at(place)
        {
            self.give(holder, value);
        }
    }

    pub(super) fn note_arguments(&mut self, function: usize, arguments: &[Node<'a>]) {
        for (position, &argument) in arguments.iter().enumerate() {
            if self.traces(argument) {
                self.give(Holder::Parameter(function, position), argument);
            }
        }
    }

    pub(super) fn note_initialiser(
        &mut self,
        whole: impl Fn(&Self) -> Holder<usize>,
        ty: Type<'a>,
        initialiser: &Initialiser<'a>,
    ) {
        for entry in initialiser.entries {
            if let Piece::Value(value) = entry.piece
                && self.traces(value)
            {
                let holders =
                    if ty.is_pointer() { vec![whole(self)] } else { members_at(ty, entry.offset) };
                holders.into_iter().for_each(|holder| self.give(holder, value));
            }
        }
    }

    /// The pointer to call, marked for the linker if it comes from a holder.
    pub(super) fn marked_callee(
        &mut self,
        callee: Node<'a>,
        pointer: Operand,
        shape: Shape,
    ) -> Operand {
        let ExprKind::Load(place) = bare(callee).kind else { return pointer };
        let function = callee.ty.pointee().and_then(Type::function).filter(|_| self.traces(callee));
        let (Some(holder), Some(function)) = (self.holder_at(place), function) else {
            return pointer;
        };
        let is_in_global = matches!(place.whole().kind, ExprKind::Global(_));
        let traits = Traits::of(function, Default::default());
        let (calls, span) = (&mut self.context.pointers.calls, pointer.expr.span);
        let target: gillie_gil::Name = format!("{THROUGH}{}", calls.len()).into();
        calls.push(IndirectCall { holder, is_in_global, shape, traits });
        self.code.push(CommandKind::Assign { target: target.clone(), value: pointer.expr }, span);
        Operand::variable(target, span)
    }
}
