//! Terms as GIL expressions for people to read. The result is not always exact.

use gillie_gil::{
    Binary, Expr, ExprKind, FloatBinary, FloatUnary, IntType, MathFunction, Span, Type, Unary,
    Value,
};

use super::float::ROUNDINGS;
use super::{ALL_BITS, Linear, Op, TYPES, Term};
use crate::numbers::{FloatOp, Format, IntSet, Number};

/// What lies beyond so many nodes is shown as `…`.
const MOST_NODES: u32 = 120;

struct Printer<'a> {
    name: &'a mut dyn FnMut(&Term) -> Option<Expr>,
    nodes_left: u32,
}

fn unary(operator: Unary, operand: Expr) -> Expr {
    Expr::unary(operator, operand, Span::NONE)
}

fn binary(operator: Binary, left: Expr, right: Expr) -> Expr {
    Expr::binary(operator, left, right, Span::NONE)
}

fn number(value: &Number) -> Expr {
    Expr::int(value.to_big(), Span::NONE)
}

fn word(text: impl Into<String>) -> Expr {
    Expr::variable(text.into(), Span::NONE)
}

fn chain(operator: Binary, operands: impl IntoIterator<Item = Expr>) -> Expr {
    let mut operands = operands.into_iter();
    let shown: Vec<Expr> = operands.by_ref().take(MOST_NODES as usize).collect();
    let all = shown.into_iter().chain(operands.next().map(|_| word("…")));
    all.reduce(|left, right| binary(operator, left, right)).unwrap_or_else(|| word("…"))
}

impl Term {
    /// Readable GIL for a message. `name` may stand in for any part that is not a plain literal.
    pub fn to_expr(&self, name: &mut dyn FnMut(&Term) -> Option<Expr>) -> Expr {
        Printer { name, nodes_left: MOST_NODES }.show(self)
    }
}

impl Printer<'_> {
    fn show(&mut self, term: &Term) -> Expr {
        let is_composite = matches!(term.sort(), Some(Type::Pointer | Type::List));
        if (is_composite || !term.is_concrete())
            && let Some(named) = (self.name)(term)
        {
            return named;
        }
        if *term.op() != Op::List
            && let Some(value) = term.to_value()
        {
            return Expr::literal(value, Span::NONE);
        }
        if self.nodes_left == 0 {
            return word("…");
        }
        self.nodes_left -= 1;
        self.operation(term)
    }

    fn each(&mut self, terms: &[Term]) -> Vec<Expr> {
        let shown = terms.len().min(self.nodes_left as usize + 2);
        let rest = (shown < terms.len()).then(|| word("…"));
        terms[..shown].iter().map(|term| self.show(term)).chain(rest).collect()
    }

    fn operation(&mut self, term: &Term) -> Expr {
        let args = term.args();
        let list = |items| Expr::new(ExprKind::List(items), Span::NONE);
        let operator = match term.op() {
            Op::Inline | Op::Big(_) | Op::String(_) | Op::Type(_) => return word("…"),
            Op::Variable(variable) => {
                return Expr::logical(format!("v{}", variable.id), Span::NONE);
            }
            Op::Bound(depth) => return Expr::logical(bound_name(*depth), Span::NONE),
            Op::Forall(depth) => {
                let body = Box::new(self.show(&args[0]));
                return Expr::new(ExprKind::Forall(bound_name(*depth).into(), body), Span::NONE);
            }
            Op::Not | Op::Within(_) => return self.condition(term),
            Op::Ite if is_untyped_sum(args) => return self.show(&args[2]),
            Op::Ite => {
                let parts = [0, 1, 2].map(|index| self.show(&args[index]));
                return Expr::new(ExprKind::Conditional(Box::new(parts)), Span::NONE);
            }
            Op::Sum(numbers) => {
                let parts = args.iter().cloned().zip(numbers.iter().cloned()).collect();
                return self.sum(Linear { constant: numbers[args.len()].clone(), parts });
            }
            Op::Table(table) => {
                let (is_low, low, high) = table.halves(&args[0]);
                let parts = [is_low, low, high].map(|part| self.show(&part));
                return Expr::new(ExprKind::Conditional(Box::new(parts)), Span::NONE);
            }
            Op::Float(op, format) => return self.float(*op, *format, args),
            Op::Bits { low, width } => return self.field(&args[0], *low, *width),
            Op::Signed(width) => {
                return unary(Unary::Wrap(IntType::signed(*width as u8)), self.show(&args[0]));
            }
            Op::Pointer => return self.pointer(&args[0], &args[1]),
            Op::Block => return self.applied("block", args),
            Op::Offset => return self.applied("offset", args),
            Op::Tag => return self.applied("type", args),
            Op::Repeat => return self.applied("repeat", args),
            Op::AllOfType(wanted) => {
                return unary(Unary::HasType(*wanted), self.applied("each", args));
            }
            Op::Cast(_) | Op::Partial => return self.show(&args[0]),
            Op::List => return list(self.each(args)),
            Op::Set => return unary(Unary::SetOf, list(self.each(args))),
            Op::SetOf => return unary(Unary::SetOf, self.show(&args[0])),
            Op::Bag => return unary(Unary::Bag, self.show(&args[0])),
            Op::Count => {
                let list = args[1].take(&args[2]);
                return binary(Binary::Count, self.show(&args[0]), self.show(&list));
            }
            Op::Apply(function) => {
                let kind = ExprKind::Apply(function.name.clone().into(), self.each(args));
                return Expr::new(kind, Span::NONE);
            }
            Op::Length => return unary(Unary::Length, self.show(&args[0])),
            Op::Reverse => return unary(Unary::Reverse, self.show(&args[0])),
            Op::Nth if args[1] == Term::Int(0) => return unary(Unary::Head, self.show(&args[0])),
            Op::Drop if args[1] == Term::Int(1) => return unary(Unary::Tail, self.show(&args[0])),
            Op::Concat if *args[0].op() == Op::List && args[0].args().len() == 1 => {
                let head = self.show(&args[0].args()[0]);
                return binary(
                    Binary::Cons,
                    head,
                    self.show(&Term::concat_all(args[1..].to_vec())),
                );
            }
            Op::Equal => return self.equation(Binary::Equal, args),
            Op::And => Binary::And,
            Op::Multiply => Binary::Multiply,
            Op::Divide => Binary::Divide,
            Op::Remainder => Binary::Remainder,
            Op::BitAnd => Binary::BitAnd,
            Op::BitOr => Binary::BitOr,
            Op::BitXor => Binary::BitXor,
            Op::ShiftLeft => Binary::ShiftLeft,
            Op::ShiftRight => Binary::ShiftRight,
            Op::Concat => Binary::Concat,
            Op::Nth => Binary::Nth,
            Op::Take => Binary::Take,
            Op::Drop => Binary::Drop,
            Op::Union => Binary::Union,
            Op::Intersection => Binary::Intersection,
            Op::Difference => Binary::Difference,
            Op::Member => Binary::Member,
            Op::Subset => Binary::Subset,
        };
        chain(operator, self.each(args))
    }

    /// An operation that GIL has no operator for, written as a call.
    fn applied(&mut self, function: &str, args: &[Term]) -> Expr {
        let shown: Vec<String> = self.each(args).iter().map(plain_text).collect();
        word(format!("{function}({})", shown.join(", ")))
    }

    fn equation(&mut self, operator: Binary, sides: &[Term]) -> Expr {
        let first = usize::from(sides[0].is_concrete());
        binary(operator, self.show(&sides[first]), self.show(&sides[1 - first]))
    }

    fn field(&mut self, value: &Term, low: u32, width: u32) -> Expr {
        let mut shown = self.show(value);
        if low > 0 {
            shown = binary(Binary::ShiftRight, shown, Expr::int(low, Span::NONE));
        }
        match width {
            ALL_BITS => shown,
            8 | 16 | 32 | 64 | 128 => unary(Unary::Wrap(IntType::unsigned(width as u8)), shown),
            _ => binary(Binary::BitAnd, shown, number(&Number::power_of_two(width).plus(-1))),
        }
    }

    /// A rank is shown as its float, as it occurs only in comparisons.
    fn float(&mut self, op: FloatOp, format: Format, operands: &[Term]) -> Expr {
        let (named, shown) = (format.named(), self.each(operands));
        let of_two = |operator| chain(Binary::Float(operator, named), shown.clone());
        let operator = match op {
            FloatOp::Rank => return shown[0].clone(),
            FloatOp::Add => return of_two(FloatBinary::Add),
            FloatOp::Subtract => return of_two(FloatBinary::Subtract),
            FloatOp::Multiply => return of_two(FloatBinary::Multiply),
            FloatOp::Divide => return of_two(FloatBinary::Divide),
            FloatOp::Negate => FloatUnary::Negate(named),
            FloatOp::Sqrt => FloatUnary::Math(MathFunction::Sqrt),
            FloatOp::Integral(rounding) => {
                let function = ROUNDINGS.iter().find(|(_, known)| *known == rounding);
                FloatUnary::Math(function.map_or(MathFunction::Rint, |(function, _)| *function))
            }
            FloatOp::FromInt => FloatUnary::FromInt(named),
            FloatOp::ToInt(int) => FloatUnary::ToInt(named, int),
            FloatOp::Convert => FloatUnary::Convert(format.other().named(), named),
        };
        unary(Unary::Float(operator), shown[0].clone())
    }

    fn pointer(&mut self, block: &Term, offset: &Term) -> Expr {
        let base = match block.op() {
            Op::Block => block.args()[0].cast(Type::Pointer),
            _ if block.is_concrete() => Term::pointer(block, &Term::Int(0)),
            Op::Ite => {
                let side = |index: usize| {
                    let chosen = *offset.op() == Op::Ite && offset.args()[0] == block.args()[0];
                    Term::pointer(
                        &block.args()[index],
                        if chosen { &offset.args()[index] } else { offset },
                    )
                };
                let parts =
                    [block.args()[0].clone(), side(1), side(2)].map(|part| self.show(&part));
                return Expr::new(ExprKind::Conditional(Box::new(parts)), Span::NONE);
            }
            _ => return self.applied("pointer", &[block.clone(), offset.clone()]),
        };
        let distance = offset.sub(&base.offset());
        match distance.interval().high < 0 {
            true => binary(Binary::Subtract, self.show(&base), self.show(&distance.neg())),
            false => binary(Binary::PointerAdd, self.show(&base), self.show(&distance)),
        }
    }

    fn sum(&mut self, mut sum: Linear) -> Expr {
        sum.parts.sort_by_key(|(_, coefficient)| coefficient.is_negative());
        let leads = sum.parts.first().is_none_or(|(_, coefficient)| coefficient.is_negative());
        let constant_first = sum.parts.is_empty() || leads && sum.constant > Number::ZERO;
        let mut shown = constant_first.then(|| number(&sum.constant));
        let mut append = |negative: bool, part: Expr| {
            shown = Some(match (shown.take(), negative) {
                (None, false) => part,
                (None, true) => unary(Unary::Negate, part),
                (Some(left), false) => binary(Binary::Add, left, part),
                (Some(left), true) => binary(Binary::Subtract, left, part),
            });
        };
        for (atom, coefficient) in &sum.parts {
            let (size, atom) = (coefficient.abs(), self.show(atom));
            let part =
                if size.is(1) { atom } else { binary(Binary::Multiply, number(&size), atom) };
            append(coefficient.is_negative(), part);
        }
        if !constant_first && !sum.constant.is(0) {
            append(sum.constant.is_negative(), number(&sum.constant.abs()));
        }
        shown.unwrap_or_else(|| number(&Number::ZERO))
    }

    fn condition(&mut self, term: &Term) -> Expr {
        if let Some((subject, set)) = term.as_within() {
            return self.membership(subject, &set);
        }
        let (atom, _) = term.literal();
        match atom.op() {
            Op::Equal => self.equation(Binary::NotEqual, atom.args()),
            Op::And => {
                let disjuncts: Vec<Term> = atom.args().iter().map(Term::not).collect();
                chain(Binary::Or, self.each(&disjuncts))
            }
            _ => unary(Unary::Not, self.show(atom)),
        }
    }

    fn membership(&mut self, subject: &Term, set: &IntSet) -> Expr {
        let possible = IntSet::of(subject.interval());
        let inside = set.intersection(&possible);
        let outside = set.clone().complement().intersection(&possible);
        if *subject.op() == Op::Tag {
            return self.typing(&subject.args()[0], &inside, &outside);
        }
        if let Some(value) = inside.single() {
            return self.comparison(subject, Binary::Equal, &value);
        }
        if let Some(value) = outside.single() {
            return self.comparison(subject, Binary::NotEqual, &value);
        }
        let intervals = set.intervals().map(|bounds| match bounds {
            (Some(low), Some(high)) if low == high => self.comparison(subject, Binary::Equal, &low),
            (low, high) => {
                let low = low.map(|low| self.comparison(subject, Binary::GreaterEqual, &low));
                let high = high.map(|high| self.comparison(subject, Binary::LessEqual, &high));
                chain(Binary::And, low.into_iter().chain(high))
            }
        });
        chain(Binary::Or, intervals)
    }

    fn typing(&mut self, value: &Term, inside: &IntSet, outside: &IntSet) -> Expr {
        let types = |tags: &IntSet| -> Vec<Type> {
            let listed =
                TYPES.iter().zip(0..).filter(|(_, tag)| tags.contains(&Number::Small(*tag)));
            listed.map(|(sort, _)| *sort).collect()
        };
        let value = self.show(value);
        let null = || Expr::literal(Value::Null, Span::NONE);
        let test = |sort: Type| match sort {
            Type::Null => binary(Binary::Equal, value.clone(), null()),
            _ => unary(Unary::HasType(sort), value.clone()),
        };
        match (types(inside), types(outside)) {
            (_, denied) if denied == [Type::Null] => {
                binary(Binary::NotEqual, value.clone(), null())
            }
            (allowed, denied) if denied.len() < allowed.len() => {
                unary(Unary::Not, chain(Binary::Or, denied.into_iter().map(test)))
            }
            (allowed, _) => chain(Binary::Or, allowed.into_iter().map(test)),
        }
    }

    /// `subject ~ bound`, with what is subtracted moved to the right.
    fn comparison(&mut self, subject: &Term, mut operator: Binary, bound: &Number) -> Expr {
        if *subject.op() == Op::Length
            && bound.is(0)
            && matches!(operator, Binary::Equal | Binary::NotEqual)
        {
            return self.equation(operator, &[subject.args()[0].clone(), Term::list(Vec::new())]);
        }
        let (mut left, mut right) =
            (Linear::constant(Number::ZERO), Linear::constant(bound.clone()));
        for (atom, coefficient) in Linear::of(subject).parts {
            if coefficient.is_negative() { &mut right } else { &mut left }
                .add(&atom, &coefficient.abs());
        }
        let strict = match operator {
            Binary::LessEqual if bound.is(-1) => Some(Binary::Less),
            Binary::GreaterEqual if bound.is(1) => Some(Binary::Greater),
            _ => None,
        };
        if let Some(strict) = strict {
            (operator, right.constant) = (strict, Number::ZERO);
        }
        binary(operator, self.show(&left.build()), self.show(&right.build()))
    }
}

/// Whether a choice is what `x + k` means on a value that may be a pointer or an integer.
fn is_untyped_sum(choice: &[Term]) -> bool {
    let [test, moved, sum] = choice else { return false };
    let Some(value) = test.subject().args().first() else { return false };
    *test == value.has_type(Type::Pointer)
        && *moved == value.pointer_add(&sum.sub(&value.cast(Type::Int)))
}

fn bound_name(depth: u32) -> String {
    match depth {
        0 => "_i".into(),
        Term::OUTERMOST => "_k".into(),
        _ => format!("_i{}", depth + 1),
    }
}

fn plain_text(expr: &Expr) -> String {
    match &expr.kind {
        ExprKind::Variable(name) | ExprKind::Address(name) => name.in_source().into(),
        ExprKind::Logical(name) => format!("#{}", name.in_source()),
        ExprKind::Literal(Value::Int(value)) => value.to_string(),
        _ => "…".into(),
    }
}
