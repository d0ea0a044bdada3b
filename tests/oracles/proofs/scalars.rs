//! Parts that need no memory, or only a cell for their result.

use super::builder::Builder;
use super::values::{BOOL, INT, Value};

/// One for each way in which a real can compare with the [`BOUNDS`].
const REALS: [f64; 11] = [-3.25, -1.0, -0.5, -0.0, 0.0, 0.25, 0.5, 0.75, 1.0, 2.5, f64::NAN];

const BOUNDS: [(&str, f64); 6] =
    [("0", 0.0), ("0", 0.0), ("1", 1.0), ("-1", -1.0), ("0.0", 0.0), ("0.5", 0.5)];

type Comparison = (&'static str, fn(f64, f64) -> bool);

const COMPARISONS: [Comparison; 7] = [
    ("X < Y", |x, y| x < y),
    ("X <= Y", |x, y| x <= y),
    ("X > Y", |x, y| x > y),
    ("X >= Y", |x, y| x >= y),
    ("X == Y", |x, y| x == y),
    ("X != Y", |x, y| x != y),
    ("!(X < Y)", |x, y| x >= y || x.is_nan()),
];

impl Builder {
    pub fn parameter(&mut self) {
        let ty = self.any_type();
        let name = self.add_parameter(ty.name, "x");
        let value = self.unknown(&name, ty);
        self.values.push(value);
        if self.values.len() > 1 && self.one_in(4) {
            let condition = self.condition();
            self.require(condition.claim);
        }
    }

    pub fn computation(&mut self) {
        for _ in 0..self.random.u32(1..4) {
            let ty = self.any_type();
            let value = self.expression_of(ty);
            self.keep(value);
        }
    }

    pub fn branch(&mut self) {
        let (ty, condition, name) = (self.any_type(), self.condition(), self.name("t"));
        let (yes, no) = (self.expression_of(ty), self.expression_of(ty));
        self.code(format!("{} {name};", ty.name));
        self.code(format!("if {} {name} = {};", condition.code, yes.code));
        if !self.slips(8) {
            self.code(format!("else {name} = {};", no.code));
        }
        let claim = format!("({} ? {} : {})", condition.claim, yes.claim, no.claim);
        let value = Value::new(&name, &claim, ty);
        self.values.push(value.within(yes.low.min(no.low), yes.high.max(no.high)));
    }

    /// A comparison of `name` with a constant, and the reals that meet it.
    fn comparison(&mut self, name: &str) -> (String, impl Fn(&f64) -> bool + use<>) {
        let ((form, holds), (text, bound)) = (self.pick(&COMPARISONS), self.pick(&BOUNDS));
        (form.replace('X', name).replace('Y', text), move |real: &f64| holds(*real, bound))
    }

    /// Stores a float, and compares it in the postcondition.
    pub fn float(&mut self) {
        self.may_be_refused = true;
        let ty = self.pick(&["float", "double"]);
        let (out, stored) = (self.add_parameter(&format!("{ty} *"), "out"), self.name("#real"));
        self.before(format!("{ty} *{out} = malloc(sizeof *{out});"));
        let possible: Vec<f64> = if self.one_in(2) {
            let (yes, no, condition) =
                (self.pick(&REALS[..10]), self.pick(&REALS[..10]), self.condition());
            self.code(format!("*{out} = {} ? {yes:?} : {no:?};", condition.code));
            vec![yes, no]
        } else {
            let given = self.add_parameter(ty, "real");
            let (condition, holds) = self.comparison(&given);
            self.before(format!("{ty} {given} = draw_real();"));
            self.require(condition);
            let negates = self.one_in(6);
            self.code(format!("*{out} = {}{given};", if negates { "-" } else { "" }));
            // Negation moves the bounds, so each real stands for those just beside it too.
            let near = |real: f64| [real - 0.1, real, real + 0.1];
            let reals = REALS.into_iter().flat_map(near).filter(holds);
            reals.map(|real| if negates { -real } else { real }).collect()
        };
        let stated = if self.one_in(3) { format!("{ty}({stored})") } else { stored.clone() };
        self.requires.push(format!("{out} -> uninit"));
        self.ensures.push(format!("{out} -> {stated}"));
        self.after(format!("{ty} {stored} = *{out};"));
        for _ in 0..20 {
            let (condition, holds) = self.comparison(&stored);
            if possible.iter().all(holds) || self.slips(4) {
                return self.ensure(condition);
            }
        }
    }

    /// Turns a float into an integer in the code, by a comparison or a cast.
    pub fn float_in_code(&mut self) {
        let (ty, real) = (self.pick(&["float", "double"]), self.name("real"));
        let (reals, condition) = ([(); 2].map(|()| self.pick(&REALS[..10])), self.condition());
        self.code(format!("{ty} {real} = {} ? {:?} : {:?};", condition.code, reals[0], reals[1]));
        let (comparison, holds) = self.comparison(&real);
        let (code, [yes, no]) = if self.one_in(2) {
            (comparison, reals.map(|real| i128::from(holds(&real))))
        } else {
            (format!("(int)(2 * {real})"), reals.map(|real| (2.0 * real) as i128))
        };
        let claim = format!("({} ? {yes} : {no})", condition.claim);
        self.keep(Value::new(&code, &claim, INT).within(yes.min(no), yes.max(no)));
    }

    /// A predicate with a clause for each case of a value, in the precondition.
    pub fn clauses(&mut self) {
        let (predicate, out) = (self.name("kind") + "$", self.name("#kind"));
        let ty = if self.one_in(2) { BOOL } else { self.any_type() };
        let name = self.add_parameter(ty.name, "x");
        let cases: &[&str] = match self.random.u32(..4) {
            0 if ty == BOOL => &["X == true", "X == false"],
            0 | 1 => &["X == false", "X != false"],
            2 => &["X == 0", "X == true", "X != 0 && X != 1"],
            _ => &["X < 0", "X == 0", "X > 0"],
        };
        let (mut clauses, mut choice) = (Vec::new(), String::new());
        for (number, case) in cases.iter().enumerate() {
            clauses.push(format!("({}) * (kind == {number})", case.replace('X', "x")));
            choice += &format!("{} ? {number} : ", case.replace('X', &name));
        }
        self.declarations +=
            &format!("/*@ pred {predicate}(x; kind) {{ {} }} */\n", clauses.join("; "));
        self.before(format!("integer {name} = {}, {out} = {choice}-1;", ty.drawn()));
        self.lend(format!("{predicate}({name}; {out})"));
        if self.slips(4) {
            let wrong = self.random.usize(..cases.len());
            choice = choice.replace(&format!("? {wrong} :"), "? 5 :");
        }
        self.keep(Value::new(&format!("{choice}-1"), &out, INT).within(0, 2));
    }

    pub fn tactic(&mut self) {
        let known = self.known();
        let Value { code, low, .. } = self.keep(known);
        let operator = self.usually(">=", &[">", "!="]);
        let bound = if INT.low < low && low < INT.high { low.to_string() } else { code.clone() };
        let condition = format!("{code} {operator} {bound}");
        let tactic = self.one_of([
            format!("/*@ assert ({condition}) */"),
            format!("/*@assert ({condition}) @*/"),
            format!("/*@if (true) {{ assert ({condition}) }}@*/"),
        ]);
        self.code(format!("{tactic} ASSERTED({condition})"));
    }
}
