//! Integers, each as the code has it and as an assertion names it.
//!
//! Assertions compute without wrapping, and C does not. Each value therefore has an interval, which
//! tells whether the two agree. Where they may not, to claim that they do is a mistake.

use super::builder::Builder;

#[derive(Clone, Copy, PartialEq)]
pub struct Type {
    pub name: &'static str,
    /// Its name in `p -> int(v)`.
    pub stated: Option<&'static str>,
    pub low: i128,
    pub high: i128,
}

const fn signed(name: &'static str, stated: &'static str, bits: u32) -> Type {
    Type { name, stated: Some(stated), low: -(1 << (bits - 1)), high: (1 << (bits - 1)) - 1 }
}

const fn unsigned(name: &'static str, stated: &'static str, bits: u32) -> Type {
    Type { name, stated: Some(stated), low: 0, high: (1 << bits) - 1 }
}

pub const BOOL: Type = Type { name: "bool", stated: None, low: 0, high: 1 };
pub const UCHAR: Type = unsigned("unsigned char", "uchar", 8);
pub const INT: Type = signed("int", "int", 32);
pub const ULONG: Type = unsigned("unsigned long", "ulong", 64);

const TYPES: [Type; 13] = [
    BOOL,
    BOOL,
    signed("char", "char", 8),
    signed("signed char", "char", 8),
    UCHAR,
    signed("short", "short", 16),
    unsigned("unsigned short", "ushort", 16),
    INT,
    INT,
    INT,
    unsigned("unsigned", "uint", 32),
    signed("long", "long", 64),
    ULONG,
];

impl Type {
    fn holds(self, low: i128, high: i128) -> bool {
        self.low <= low && high <= self.high
    }

    /// The usual arithmetic conversions.
    fn common(self, other: Type) -> Type {
        [other, self, INT].into_iter().max_by_key(|ty| ty.high).unwrap()
    }

    pub fn with_other_sign(self) -> Option<Type> {
        let is_twin = |ty: &Type| ty.high - ty.low == self.high - self.low && ty.low != self.low;
        TYPES.into_iter().find(is_twin)
    }

    /// C for one of its values, in a trial.
    pub fn drawn(self) -> String {
        drawn(self.low, self.high)
    }
}

fn drawn(low: i128, high: i128) -> String {
    let literal = |number: i128| match number {
        ..0 => format!("-(integer){}UL", -number),
        _ => format!("{number}UL"),
    };
    format!("draw({}, {})", literal(low), literal(high))
}

#[derive(Clone)]
pub struct Value {
    pub code: String,
    /// The same value in terms of the state on entry.
    pub claim: String,
    pub ty: Type,
    pub low: i128,
    pub high: i128,
    /// For 0 or 1, the claim of the condition that it stands for.
    pub truth: Option<String>,
}

impl Value {
    pub fn new(code: &str, claim: &str, ty: Type) -> Value {
        Value {
            code: code.into(),
            claim: claim.into(),
            ty,
            low: ty.low,
            high: ty.high,
            truth: None,
        }
    }

    pub fn within(self, low: i128, high: i128) -> Value {
        Value { low, high, ..self }
    }

    pub fn of_condition(Condition { code, claim }: Condition) -> Value {
        let value = Value::new(&format!("({code})"), &format!("({claim} ? 1 : 0)"), INT);
        Value { truth: Some(claim), ..value.within(0, 1) }
    }

    /// Puts it for `X` in a text that means the same in code and in assertions.
    pub fn into_template(self, template: &str) -> Value {
        let (code, claim) = (template.replace('X', &self.code), template.replace('X', &self.claim));
        Value { code, claim, ty: self.ty.common(INT), truth: None, ..self }
    }

    fn fits(&self, ty: Type) -> bool {
        ty.holds(self.low, self.high)
    }
}

#[derive(Clone)]
pub struct Condition {
    pub code: String,
    pub claim: String,
}

impl Builder {
    pub fn any_type(&mut self) -> Type {
        self.pick(&TYPES)
    }

    /// An integer of the state on entry, which the precondition often narrows.
    pub fn unknown(&mut self, name: &str, ty: Type) -> Value {
        let ranges = [(0, 9), (-100, 100), (-128, -1), (1, 200), (128, 255), (2, 2)];
        let (low, high) = self.pick(&ranges);
        let value = Value::new(name, name, ty);
        if ty == BOOL && self.one_in(3) {
            let forms = [("X == true", 1), ("X != false", 1), ("X == false", 0), ("X != true", 0)];
            let (form, truth) = self.pick(&forms);
            self.before(format!("integer {name} = {};", ty.drawn()));
            self.require(form.replace('X', name));
            value.within(truth, truth)
        } else if ty.holds(low, high) && !self.one_in(4) {
            self.bounded(name, ty, low, high)
        } else {
            self.before(format!("integer {name} = {};", ty.drawn()));
            value
        }
    }

    pub fn bounded(&mut self, name: &str, ty: Type, low: i128, high: i128) -> Value {
        self.before(format!("integer {name} = {};", drawn(low, high)));
        self.require(format!("{low} <= {name} && {name} <= {high}"));
        Value::new(name, name, ty).within(low, high)
    }

    /// Gives it a variable, for later parts to use.
    pub fn keep(&mut self, value: Value) -> Value {
        let code = self.name("t");
        self.code(format!("{} {code} = {};", value.ty.name, value.code));
        self.values.push(Value { code, ..value });
        self.values.last().unwrap().clone()
    }

    pub fn constant(&mut self) -> Value {
        let (text, number) = self.pick(&[
            ("0", 0),
            ("1", 1),
            ("2", 2),
            ("7", 7),
            ("-1", -1),
            ("200", 200),
            ("'a'", 97),
            ("'\\xc8'", -56),
            ("true", 1),
            ("false", 0),
        ]);
        Value::new(text, text, INT).within(number, number)
    }

    pub fn known(&mut self) -> Value {
        let count = self.values.len();
        self.values[self.random.usize(..count).max(self.random.usize(..count))].clone()
    }

    pub fn operand(&mut self) -> Value {
        if self.one_in(2) { self.constant() } else { self.known() }
    }

    pub fn condition(&mut self) -> Condition {
        let (left, right) = (self.known(), self.operand());
        let common = left.ty.common(right.ty);
        let signs_agree = left.fits(common) && right.fits(common);
        let form = if left.ty == BOOL || self.one_in(4) {
            self.pick(&["X == true", "X != false", "X == false", "X != true", "!X", "X != 0"])
        } else if signs_agree || self.slips(3) {
            self.pick(&[
                "X < Y",
                "X <= Y",
                "X == Y",
                "X != Y",
                "X > Y",
                "Y <= X",
                "X > 0 && X != Y",
            ])
        } else {
            "X > 0"
        };
        let filled = |x: &str, y: &str| format!("({})", form.replace('X', x).replace('Y', y));
        Condition {
            code: filled(&left.code, &right.code),
            claim: filled(&left.claim, &right.claim),
        }
    }

    pub fn expression(&mut self) -> Value {
        let (left, right) = (self.known(), self.operand());
        let ty = left.ty.common(right.ty);
        let operands_fit = left.fits(ty) && right.fits(ty);
        let binary = |operator: &str| {
            let code = format!("({} {operator} {})", left.code, right.code);
            Value::new(&code, &format!("({} {operator} {})", left.claim, right.claim), ty)
        };
        let Value { low, high, .. } = left;
        let result = match self.random.u32(..8) {
            0 | 1 => binary("+").within(low + right.low, high + right.high),
            2 => binary("-").within(low - right.high, high - right.low),
            3 => left.clone().into_template("(3 * X)").within(3 * low, 3 * high),
            4 => left.clone().into_template("(X / 2)").within(low / 2, high / 2),
            5 => left.clone().into_template("(0 - X)").within(-high, -low),
            6 => {
                let condition = self.condition();
                let code = format!("({} ? {} : {})", condition.code, left.code, right.code);
                let claim = format!("({} ? {} : {})", condition.claim, left.claim, right.claim);
                Value::new(&code, &claim, ty).within(low.min(right.low), high.max(right.high))
            }
            _ => return Value::of_condition(self.condition()),
        };
        if operands_fit && result.fits(result.ty) || self.slips(4) { result } else { left }
    }

    /// The value as it is after being assigned to this type.
    pub fn converted(&mut self, value: Value, ty: Type) -> Value {
        let value = if value.fits(ty) || self.slips(5) {
            value
        } else if ty == BOOL {
            let claim = format!("({} != 0)", value.claim);
            Value::of_condition(Condition { code: value.code, claim })
        } else if value.low >= 0 || ty.low < 0 {
            let low = if value.low < 0 { -99 } else { 0 };
            value.into_template("(X % 100)").within(low, 99)
        } else {
            value.into_template("(X & 63)").within(0, 63)
        };
        Value { ty, ..value }
    }

    pub fn expression_of(&mut self, ty: Type) -> Value {
        let value = if self.one_in(2) { self.operand() } else { self.expression() };
        self.converted(value, ty)
    }

    /// Says in the postcondition that `name` has this value, or something weaker.
    pub fn describe(&mut self, name: &str, value: &Value) {
        let Value { claim, low, high, .. } = value;
        let is_small = INT.holds(*low, *high);
        let condition = if self.slips(7) {
            self.one_of([
                format!("{name} != {claim}"),
                format!("{name} == {claim} + 1"),
                format!("{name} > {}", low.max(&-999)),
                format!("{name} < {}", high.min(&999)),
                format!("{name} >= 0"),
                format!("{name} != true"),
                format!("{name} != false"),
                format!("{name} == true || {name} == false"),
            ])
        } else if let Some(truth) = &value.truth {
            self.one_of([
                format!("{name} == {truth}"),
                format!("{name} == ({truth} ? true : false)"),
                format!("{name} == true && {truth} || {name} == false && !{truth}"),
                format!("({name} != false) == {truth}"),
            ])
        } else if is_small && self.one_in(5) {
            format!("{low} <= {name} && {name} <= {high}")
        } else {
            self.one_of([format!("{name} == {claim}"), format!("!({claim} != {name})")])
        };
        self.ensure(condition);
    }
}
