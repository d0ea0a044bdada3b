//! Parts with a loop and its invariant.

use super::builder::Builder;
use super::memory::Array;
use super::values::{BOOL, Condition, INT, Value};

impl Builder {
    fn rounds(&mut self) -> String {
        let rounds = self.add_parameter("int", "n");
        self.bounded(&rounds, INT, 0, 40);
        rounds
    }

    /// Adds to a total of any type, in a variable or in memory.
    pub fn counting_loop(&mut self) {
        let (rounds, total, i) = (self.rounds(), self.name("total"), self.name("i"));
        let ty = Some(self.any_type()).filter(|ty| *ty != BOOL).unwrap_or(INT);
        let step = if ty.high < 400 && !self.slips(3) { self.pick(&[1, 3]) } else { 10 };
        let test = self.usually("<", &["<=", "+ 1 <"]);
        let kept = self.usually("T == S * I", &["T >= 0", "T == 0", "T <= S * I"]);
        let kept = kept.replace('T', &total).replace('S', &step.to_string()).replace('I', &i);
        let variant =
            if self.one_in(2) { format!(" variant: {rounds} - {i}") } else { String::new() };
        let target = if self.one_in(4) { format!("*&{total}") } else { total.clone() };
        self.code(format!("{} {total} = 0;", ty.name));
        self.code(format!("/*@ invariant: (0 <= {i} && {i} <= {rounds}) * ({kept}){variant} */"));
        self.code(format!("for (int {i} = 0; {i} {test} {rounds}; {i}++) {target} += {step};"));
        self.values
            .push(Value::new(&total, &format!("({step} * {rounds})"), ty).within(0, 40 * step));
    }

    /// Fills an array, or looks for a value in it.
    pub fn array_loop(&mut self) {
        let Array { start, length, list, ty } = self.array(0);
        let (i, value) = (self.name("i"), self.expression_of(ty));
        let Value { code: wanted, claim, .. } = self.keep(value);
        let first = self.usually("0", &["1"]);
        let test = self.usually("<", &["<=", "+ 1 <"]);
        let head = format!("for (int {i} = {first}; {i} {test} {length}; {i}++)");
        let all = |end: &str, fact: String| format!("(forall #k. 0 <= #k && #k < {end} => {fact})");
        let bounds = format!("(0 <= {i} && {i} <= {length})");
        let owned = |list: &str| format!("array({start}, {length}; {list})");
        if self.one_in(2) {
            let (now, new) = (self.name("#now"), self.name("#new"));
            let done = all(&i, format!("{now}[#k] == {wanted}"));
            self.code(format!("/*@ invariant: {bounds} * {} * {done} */", owned(&now)));
            self.code(format!("{head} {start}[{i}] = {wanted};"));
            self.requires.push(owned(&list));
            self.ensures.extend([owned(&new), all(&length, format!("{new}[#k] == {claim}"))]);
            self.after(format!("for (int k = 0; k < {length}; k++) ENSURE({start}[k] == {claim})"));
        } else {
            let (found, out) = (self.name("found"), self.add_parameter("bool *", "out"));
            let (no, answer) = (self.pick(&["false", "0"]), self.name("#found"));
            let absent = all(&i, format!("{found} != {no} || {list}[#k] != {wanted}"));
            self.code(format!("bool {found} = false;"));
            self.code(format!("/*@ invariant: {bounds} * {} * {absent} */", owned(&list)));
            self.code(format!("{head} if ({start}[{i}] == {wanted}) {found} = true;"));
            self.code(format!("*{out} = {found};"));
            self.lend(owned(&list));
            self.requires.push(format!("{out} -> uninit"));
            let seen = self.usually("== true", &["== false", "!= true"]);
            let fact = all(&length, format!("{answer} {seen} || {list}[#k] != {claim}"));
            self.ensures.extend([format!("{out} -> {answer}"), fact]);
            self.before(format!("bool *{out} = malloc(1);"));
            self.after(format!(
                "for (int k = 0; k < {length}; k++) ENSURE(*{out} {seen} || {list}[k] != {claim})"
            ));
        }
    }

    /// A loop assigns a variable or cell that has a value on some states only.
    pub fn half_set(&mut self) {
        let (rounds, known) = (self.rounds(), self.name("known"));
        let (best, unset, i) = (self.name("best"), self.name("unset"), self.name("i"));
        let Condition { code, claim } = self.condition();
        self.code(format!("int {known} = {code}, {best}, {unset};"));
        let start = self.one_of([
            format!("{best} = {known} ? 7 : {unset};"),
            format!("if ({known}) {best} = 7;"),
            format!("*&{best} = {known} ? 7 : {unset};"),
        ]);
        self.code(start);
        let kept = if self.one_in(2) {
            format!(" * ({known} == 0 || {best} == 7)")
        } else {
            String::new()
        };
        self.code(format!("/*@ invariant: (0 <= {i}){kept} */"));
        self.code(format!("for (int {i} = 0; {i} < {rounds} && !{known}; {i}++) {best} = {i};"));
        let (code, claim) = if self.slips(2) {
            let claim = self.one_of(["0".into(), "1".into(), format!("({claim} ? 1 : 7)")]);
            (self.one_of([known, best]), claim)
        } else if self.one_in(3) {
            (format!("{known} ? {best} : 0"), format!("({claim} ? 7 : 0)"))
        } else {
            (known, format!("({claim} ? 1 : 0)"))
        };
        self.keep(Value::new(&code, &claim, INT).within(0, 7));
    }
}
