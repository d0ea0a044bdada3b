//! GIL expressions and assertions, printed back in the syntax that users write.

use gillie_gil::{
    Assertion, Binary, Conjunct, ConjunctKind, Expr, ExprKind, Name, Type, Unary, Value,
};
use num_bigint::Sign;

use crate::{Dialect, descend};

/// How tightly operators bind, from the loosest. The parser and the printer share it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Precedence {
    Quantifier,
    Implication,
    Conditional,
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equality,
    Order,
    Sequence,
    Shift,
    Sum,
    Product,
    Prefix,
    Atom,
}

impl Precedence {
    pub(crate) fn of(operator: Binary) -> Precedence {
        use Binary::*;
        match operator {
            Or => Precedence::Or,
            And => Precedence::And,
            BitOr => Precedence::BitOr,
            BitXor => Precedence::BitXor,
            BitAnd => Precedence::BitAnd,
            Equal | NotEqual => Precedence::Equality,
            Less | LessEqual | Greater | GreaterEqual | Member | Subset => Precedence::Order,
            Cons | Concat => Precedence::Sequence,
            ShiftLeft | ShiftRight | CheckedShiftLeft(_) | Union | Intersection | Difference => {
                Precedence::Shift
            }
            Add | Subtract | PointerAdd | PointerDifference => Precedence::Sum,
            Multiply | Divide | Remainder | CheckedRemainder(_) => Precedence::Product,
            Nth | Take | Drop | Count | Float(..) => Precedence::Atom,
        }
    }

    pub(crate) fn groups_to_the_right(self) -> bool {
        matches!(self, Precedence::Implication | Precedence::Conditional | Precedence::Sequence)
    }
}

pub fn expr(expr: &Expr, dialect: Dialect) -> String {
    let mut printer = Printer { text: String::new(), dialect };
    printer.expr(expr, Precedence::Quantifier);
    printer.text
}

/// An expression that stands beside an arrow.
pub fn operand(expr: &Expr, dialect: Dialect) -> String {
    let mut printer = Printer { text: String::new(), dialect };
    printer.expr(expr, Precedence::Sequence);
    printer.text
}

/// `core` is given the conjuncts from one core predicate on. It may print the first few in the
/// language's own way, and says how many.
pub fn assertion(
    assertion: &Assertion,
    dialect: Dialect,
    core: impl Fn(&[Conjunct]) -> Option<(String, usize)> + Copy,
) -> String {
    let inner = |inner: &Assertion| descend(|| self::assertion(inner, dialect, core));
    let list = |exprs: &[Expr]| {
        exprs.iter().map(|each| expr(each, dialect)).collect::<Vec<_>>().join(", ")
    };
    let mut parts = Vec::new();
    let mut rest = &assertion.conjuncts[..];
    while let Some(first) = rest.first() {
        let (text, count) = match &first.kind {
            ConjunctKind::Pure(condition) => (format!("({})", expr(condition, dialect)), 1),
            ConjunctKind::Predicate { name, arguments } => {
                (format!("{}({})", name.in_source(), list(arguments)), 1)
            }
            ConjunctKind::Wand(wand) => {
                let [left, right] = wand
                    .sides()
                    .map(|(name, arguments)| format!("{}({})", name.in_source(), list(arguments)));
                (format!("({left} -* {right})"), 1)
            }
            ConjunctKind::Loan(lent) => match inner(lent) {
                several if several.contains(" * ") => (format!("const ({several})"), 1),
                one => (format!("const {one}"), 1),
            },
            ConjunctKind::Each(each) => {
                let index = expr(&Expr::logical(each.index.clone(), first.span), dialect);
                let [from, to] = each.range.each_ref().map(|bound| operand(bound, dialect));
                (format!("each {index} in {from} .. {to} {{ {} }}", inner(&each.body)), 1)
            }
            ConjunctKind::Implements(pointers) => {
                let [pointer, ty] = pointers.each_ref().map(|it| operand(it, dialect));
                (format!("({pointer} : {})", ty.trim_start_matches('&')), 1)
            }
            ConjunctKind::Given(variable) => (format!("forall {}", expr(variable, dialect)), 1),
            ConjunctKind::Core { name, ins, outs } => {
                core(rest).unwrap_or_else(|| match outs[..] {
                    [] => (format!("{name}({})", list(ins)), 1),
                    _ => (format!("{name}({}; {})", list(ins), list(outs)), 1),
                })
            }
        };
        parts.push(text);
        rest = &rest[count.clamp(1, rest.len())..];
    }
    if parts.is_empty() { "emp".into() } else { parts.join(" * ") }
}

struct Printer {
    text: String,
    dialect: Dialect,
}

impl Printer {
    fn push(&mut self, text: &str) {
        self.text.push_str(text);
    }

    /// Prints it in parentheses if it binds more loosely than `least`.
    fn expr(&mut self, expr: &Expr, least: Precedence) {
        if let ExprKind::Unary(Unary::Checked(_) | Unary::ShiftCount(_) | Unary::Holds, inner) =
            &expr.kind
        {
            return descend(|| self.expr(inner, least));
        }
        let wrap = precedence(expr) < least;
        self.push(if wrap { "(" } else { "" });
        descend(|| self.bare(expr));
        self.push(if wrap { ")" } else { "" });
    }

    fn bare(&mut self, expr: &Expr) {
        if let Some((name, body)) = existential(expr) {
            self.push("exists ");
            self.logical(name);
            self.push(". ");
            return self.expr(body, Precedence::Quantifier);
        }
        match &expr.kind {
            ExprKind::Literal(value) => self.value(value),
            ExprKind::Variable(name) => self.push(name.in_source()),
            ExprKind::Logical(name) => self.logical(name),
            ExprKind::Address(name) => self.push(&format!("&{}", name.in_source())),
            ExprKind::Unary(operator, operand) => self.unary(*operator, operand),
            ExprKind::Binary(operator, left, right) => self.binary(*operator, left, right),
            ExprKind::List(items) => self.list("[", items, "]"),
            ExprKind::Apply(name, arguments) => {
                self.list(&format!("{}(", name.in_source()), arguments, ")")
            }
            ExprKind::Conditional(parts) => {
                self.expr(&parts[0], Precedence::Or);
                self.push(" ? ");
                self.expr(&parts[1], Precedence::Or);
                self.push(" : ");
                self.expr(&parts[2], Precedence::Conditional);
            }
            ExprKind::Forall(name, body) => {
                self.push("forall ");
                self.logical(name);
                self.push(" : Int. ");
                self.expr(body, Precedence::Quantifier);
            }
        }
    }

    /// The front end adds `'0` or `'1` to a name that the user wrote with no `#`.
    fn logical(&mut self, name: &Name) {
        let is_bare = name.in_source() == "_"
            || name.as_str().ends_with("'0")
            || name.as_str().ends_with("'1");
        match is_bare {
            true => self.push(name.in_source()),
            false => self.push(&format!("#{name}")),
        }
    }

    fn list<'a>(&mut self, open: &str, items: impl IntoIterator<Item = &'a Expr>, close: &str) {
        self.push(open);
        for (index, item) in items.into_iter().enumerate() {
            self.push(if index > 0 { ", " } else { "" });
            self.expr(item, Precedence::Quantifier);
        }
        self.push(close);
    }

    fn unary(&mut self, operator: Unary, operand: &Expr) {
        let prefix = match (operator, &operand.kind) {
            (Unary::Not, _) => "!".into(),
            (Unary::Negate, _) => "-".into(),
            (Unary::BitNot, _) => "~".into(),
            (Unary::Wrap(int), _) => format!("({})", type_name(Type::Machine(int))),
            (Unary::BoolToInt, _) => "(int)".into(),
            (Unary::Checked(_) | Unary::ShiftCount(_) | Unary::Holds, _) => String::new(),
            (Unary::Length, _) => return self.list("len(", [operand], ")"),
            (Unary::Reverse, _) => return self.list("rev(", [operand], ")"),
            (Unary::Bag, _) => return self.list("bag(", [operand], ")"),
            (Unary::Head, _) => return self.list("hd(", [operand], ")"),
            (Unary::Tail, _) => return self.list("tl(", [operand], ")"),
            (Unary::SetOf, ExprKind::List(items)) => return self.list("-{ ", items, " }-"),
            (Unary::SetOf, _) => return self.list("set(", [operand], ")"),
            (Unary::Float(float), _) => {
                return self.list(&format!("{}(", float_function(float)), [operand], ")");
            }
            (Unary::HasType(wanted), _) => {
                self.expr(operand, Precedence::Sequence);
                return self.push(&format!(" : {}", type_name(wanted)));
            }
        };
        self.push(&prefix);
        self.expr(operand, Precedence::Atom);
    }

    fn binary(&mut self, operator: Binary, left: &Expr, right: &Expr) {
        use Binary::*;
        let symbol = match operator {
            Or => "||",
            And => "&&",
            Equal => "==",
            NotEqual => "!=",
            Less => "<",
            LessEqual => "<=",
            Greater => ">",
            GreaterEqual => ">=",
            PointerAdd if self.dialect == Dialect::C => "p+",
            Add | PointerAdd => "+",
            Subtract | PointerDifference => "-",
            Multiply => "*",
            Divide => "/",
            Remainder | CheckedRemainder(_) => "%",
            BitAnd => "&",
            BitOr => "|",
            BitXor => "^",
            ShiftLeft | CheckedShiftLeft(_) => "<<",
            ShiftRight => ">>",
            Cons => "::",
            Concat => "@",
            Member => "--e--",
            Subset => "--s--",
            Union => return self.list("-u- (", [left, right], ")"),
            Intersection => return self.list("-i- (", [left, right], ")"),
            Difference => return self.list("-d- (", [left, right], ")"),
            Float(float, _) => {
                return self.list(&format!("{}(", float_operator(float)), [left, right], ")");
            }
            Count => return self.list("count(", [left, right], ")"),
            Take => return self.take(left, right),
            Drop => return self.list("drop(", [left, right], ")"),
            Nth => {
                self.expr(left, Precedence::Atom);
                return self.list("[", [right], "]");
            }
        };
        let own = Precedence::of(operator);
        // Comparisons of comparisons read better with parentheses.
        let is_comparison = matches!(own, Precedence::Equality | Precedence::Order);
        let side = |operand: &Expr, may_chain: bool| match precedence(operand) {
            _ if is_comparison => Precedence::Sequence,
            same if same == own && !may_chain => Precedence::Atom,
            _ => own,
        };
        self.expr(left, side(left, !own.groups_to_the_right()));
        self.push(&format!(" {symbol} "));
        self.expr(right, side(right, own.groups_to_the_right()));
    }

    fn take(&mut self, list: &Expr, count: &Expr) {
        match &list.kind {
            ExprKind::Binary(Binary::Drop, list, start) => {
                self.list("lsub(", [&**list, &**start, count], ")")
            }
            _ => self.list("lsub(", [list, &Expr::int(0, list.span), count], ")"),
        }
    }

    fn value(&mut self, value: &Value) {
        let text = match value {
            Value::Null => "null".into(),
            Value::Uninit => "<uninitialised>".into(),
            Value::Bool(truth) => truth.to_string(),
            Value::Int(number) => number.to_string(),
            Value::String(text) => quoted(text),
            Value::Type(named) => type_name(*named),
            Value::Pointer { block, offset } => match (block.sign(), offset.sign()) {
                (Sign::NoSign, Sign::NoSign) => "NULL".into(),
                (Sign::NoSign, _) => format!("NULL + {offset}"),
                (_, Sign::NoSign) => format!("<block {block}>"),
                (_, Sign::Plus) => format!("<block {block}> + {offset}"),
                (_, Sign::Minus) => format!("<block {block}> - {}", -offset),
            },
            Value::Set(members) => {
                format!(
                    "-{{ {} }}-",
                    members.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")
                )
            }
            Value::List(items) => {
                self.push("[");
                for (index, item) in items.iter().enumerate() {
                    self.push(if index > 0 { ", " } else { "" });
                    descend(|| self.value(item));
                }
                "]".into()
            }
        };
        self.push(&text);
    }
}

/// The variable and the body of what `exists` was lowered to.
fn existential(expr: &Expr) -> Option<(&Name, &Expr)> {
    let ExprKind::Unary(Unary::Not, never) = &expr.kind else { return None };
    let ExprKind::Forall(name, denied) = &never.kind else { return None };
    let ExprKind::Unary(Unary::Not, body) = &denied.kind else { return None };
    Some((name, body))
}

fn precedence(expr: &Expr) -> Precedence {
    match &expr.kind {
        _ if existential(expr).is_some() => Precedence::Quantifier,
        ExprKind::Forall(..) | ExprKind::Unary(Unary::HasType(_), _) => Precedence::Quantifier,
        ExprKind::Conditional(_) => Precedence::Conditional,
        ExprKind::Binary(Binary::Union | Binary::Intersection | Binary::Difference, ..) => {
            Precedence::Atom
        }
        ExprKind::Binary(operator, ..) => Precedence::of(*operator),
        ExprKind::Unary(Unary::Checked(_) | Unary::ShiftCount(_) | Unary::Holds, inner) => {
            descend(|| precedence(inner))
        }
        ExprKind::Unary(
            Unary::Not | Unary::Negate | Unary::BitNot | Unary::Wrap(_) | Unary::BoolToInt,
            _,
        ) => Precedence::Prefix,
        ExprKind::Literal(Value::Int(number)) if number.sign() == Sign::Minus => Precedence::Prefix,
        ExprKind::Literal(Value::Pointer { offset, .. }) if offset.sign() != Sign::NoSign => {
            Precedence::Sum
        }
        _ => Precedence::Atom,
    }
}

fn quoted(text: &str) -> String {
    let escape = |letter: char| match letter {
        '"' | '\\' => format!("\\{letter}"),
        '\n' => "\\n".into(),
        _ if letter.is_control() => format!("\\x{:02x}", u32::from(letter)),
        _ => letter.into(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

/// The name of a type. Those of machine numbers are C's.
pub fn type_name(named: Type) -> String {
    use gillie_gil::FloatType;
    let name = match named {
        Type::Null => "Null",
        Type::Bool => "Bool",
        Type::Int => "Int",
        Type::Pointer => "Pointer",
        Type::String => "String",
        Type::List => "List",
        Type::Set => "Set",
        Type::Type => "Type",
        Type::Float(FloatType::F32) => "float",
        Type::Float(FloatType::F64) => "double",
        Type::Float(FloatType::F80) => "long double",
        Type::Machine(int) => {
            let word = match int.bits {
                8 => "char".into(),
                16 => "short".into(),
                32 => "int".into(),
                64 => "long".into(),
                128 => "__int128".into(),
                bits => format!("_BitInt({bits})"),
            };
            return if int.signed { word } else { format!("unsigned {word}") };
        }
    };
    name.into()
}

fn float_function(function: gillie_gil::FloatUnary) -> String {
    use gillie_gil::FloatUnary::*;
    match function {
        Negate(_) => "fneg".into(),
        FromInt(to) | Convert(_, to) => format!("({})", type_name(Type::Float(to))),
        ToInt(_, to) => format!("({})", type_name(Type::Machine(to))),
        Math(function) => function.name().into(),
    }
}

fn float_operator(operator: gillie_gil::FloatBinary) -> &'static str {
    use gillie_gil::FloatBinary::*;
    match operator {
        Add => "fadd",
        Subtract => "fsub",
        Multiply => "fmul",
        Divide => "fdiv",
        Remainder => "fmod",
        Power => "pow",
        Atan2 => "atan2",
        Hypot => "hypot",
        Equal => "feq",
        Less => "isless",
        LessEqual => "islessequal",
    }
}
