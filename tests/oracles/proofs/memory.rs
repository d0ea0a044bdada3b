//! Parts that own memory: cells, structs, arrays, and pointers that may be null.

use super::builder::Builder;
use super::values::{Condition, INT, Type, ULONG, Value};

/// An array that is a parameter, with its length and the list of its elements.
pub struct Array {
    pub start: String,
    pub length: String,
    pub list: String,
    pub ty: Type,
}

impl Builder {
    /// Reads a scalar and may write it. Gives its terms in the precondition and the postcondition.
    fn cell(&mut self, place: &str, ty: Type, stated: Type) -> (String, String) {
        let old = self.name("#old");
        let value = self.unknown(&old, stated);
        self.before(format!("{place} = {old};"));
        self.keep(Value { code: place.into(), ty, ..value });
        if stated != ty {
            return (old.clone(), old);
        }
        if self.one_in(2) {
            self.after(format!("ENSURE({place} == {old})"));
            return (old.clone(), old);
        }
        (old, self.write(place, ty))
    }

    /// Gives the term for the cell in the postcondition.
    fn write(&mut self, place: &str, ty: Type) -> String {
        let value = self.expression_of(ty);
        if !self.slips(12) {
            self.code(format!("{place} = {};", value.code));
        }
        if self.one_in(2) {
            self.after(format!("ENSURE({place} == {})", value.claim));
            return value.claim;
        }
        let new = self.name("#new");
        self.after(format!("integer {new} = {place};"));
        self.describe(&new, &value);
        new
    }

    fn allocated_parameter(&mut self, ty: &str) -> String {
        let pointer = self.add_parameter(&format!("{ty} *"), "p");
        self.before(format!("{ty} *{pointer} = malloc(sizeof *{pointer});"));
        pointer
    }

    pub fn pointer_to_cell(&mut self) {
        let ty = self.any_type();
        let pointer = self.allocated_parameter(ty.name);
        let place = format!("*{pointer}");
        if self.one_in(4) {
            let new = self.write(&place, ty);
            self.requires.push(format!("{pointer} -> uninit"));
            return self.ensures.push(format!("{pointer} -> {new}"));
        }
        let stated = ty.with_other_sign().filter(|_| self.slips(4)).unwrap_or(ty);
        self.may_be_refused |= stated != ty;
        let (old, new) = self.cell(&place, ty, stated);
        let word = stated.stated.filter(|_| stated != ty || self.one_in(2));
        let term = |term: String| word.map_or(term.clone(), |word| format!("{word}({term})"));
        self.requires.push(format!("{pointer} -> {}", term(old)));
        self.ensures.push(format!("{pointer} -> {}", term(new)));
    }

    pub fn pointer_to_struct(&mut self) {
        let record = format!("struct {}$", self.name("record"));
        let (first, second) = (self.any_type(), self.any_type());
        self.declarations +=
            &format!("{record} {{ {} first; {} pair[2]; int *link; }};\n", first.name, second.name);
        let pointer = self.allocated_parameter(&record);
        let [a, b, c] = [("first", first), ("pair[0]", second), ("pair[1]", second)]
            .map(|(member, ty)| self.cell(&format!("{pointer}->{member}"), ty, ty));
        let (null, link) = (self.pick(&["0", "NULL"]), self.name("#link"));
        self.before(format!("{pointer}->link = NULL;"));
        self.after(format!("int *{link} = {pointer}->link;"));
        let operator = self.usually("==", &["!="]);
        self.ensure(format!("{link} {operator} {null}"));
        let form = self.pick(&["{ A; [B, C]; D }", "{ .link = D; .first = A; .pair = [B, C] }"]);
        let owned = |terms: [&str; 4]| {
            let filled = form.chars().map(|letter| match "ABCD".find(letter) {
                Some(at) => terms[at].to_string(),
                None => letter.to_string(),
            });
            format!("{pointer} -> {record} {}", filled.collect::<String>())
        };
        self.requires.push(owned([&a.0, &b.0, &c.0, null]));
        self.ensures.push(owned([&a.1, &b.1, &c.1, &link]));
    }

    pub fn optional_pointer(&mut self) {
        let (predicate, held) = (self.name("optional") + "$", self.name("#held"));
        let pointer = self.add_parameter("int *", "p");
        let absent = self.pick(&["p == 0", "p == NULL", "0 == p", "NULL == p"]);
        let present = self.pick(&["", "(p != 0) * ", "(p != NULL) * "]);
        self.declarations += &format!(
            "/*@ pred {predicate}(p; v) {{ ({absent}) * (v == 7); {present}p -> int(v) }} */\n"
        );
        self.before(format!("int *{pointer} = draw(0, 1) ? malloc(sizeof(int)) : NULL;"));
        self.before(format!("integer {held} = {pointer} ? *{pointer} = {} : 7;", INT.drawn()));
        self.lend(format!("{predicate}({pointer}; {held})"));
        let read = self.usually("P ? *P : 7", &["*P", "P ? *P : 0", "P ? 7 : *P"]);
        self.keep(Value::new(&read.replace('P', &pointer), &held, INT));
        if self.one_in(2) {
            let right = self.pick(&["(P == 0)", "(P == NULL)", "(!P)"]);
            let claim = self.usually(right, &["(P != 0)", "(1 == 0)"]).replace('P', &pointer);
            self.keep(Value::of_condition(Condition { code: format!("!{pointer}"), claim }));
        }
    }

    pub fn array(&mut self, least: i128) -> Array {
        let ty = self.any_type();
        let start = self.add_parameter(&format!("{} *", ty.name), "a");
        let (length, list) = (self.add_parameter("int", "n"), self.name("#items"));
        self.before(format!("integer {length} = draw({least}, 5), {list}[5];"));
        self.require(format!("{length} >= {least}"));
        self.before(format!("{} *{start} = malloc({length} * sizeof *{start});", ty.name));
        self.before(format!(
            "for (int k = 0; k < {length}; k++) {start}[k] = {list}[k] = {};",
            ty.drawn()
        ));
        Array { start, length, list, ty }
    }

    pub fn array_element(&mut self) {
        let Array { start, length, list, ty } = self.array(1);
        let stated =
            ty.stated.filter(|_| self.one_in(3)).map_or(String::new(), |it| format!("{it}, "));
        self.lend(format!("array({start}, {stated}{length}; {list})"));
        let index = self.add_parameter("int", "i");
        self.before(format!("integer {index} = draw(-1, {length});"));
        let inside = self.usually("0 <= I && I < N", &["0 <= I && I <= N", "-1 <= I && I < N"]);
        self.require(inside.replace('I', &index).replace('N', &length));
        let at = self.one_of([index.clone(), format!("{length} - 1 - {index}"), "0".into()]);
        let item = format!("{list}[{at}]");
        self.items.push((item.clone(), format!("0 <= {at} && {at} < {length}")));
        self.keep(Value::new(&format!("{start}[{at}]"), &item, ty));
    }

    /// Whether so many more elements fit, asked of a difference or of a pointer that may wrap.
    pub fn bounds_test(&mut self) {
        let Array { start, length, list, .. } = self.array(1);
        self.lend(format!("array({start}, {length}; {list})"));
        let wanted = self.add_parameter("size_t", "wanted");
        self.before(format!("integer {wanted} = {};", ULONG.drawn()));
        let code = if self.slips(2) {
            let stop = self.name("stop");
            self.code(format!("const void *{stop} = {start} + {wanted};"));
            format!("{stop} <= (const void *)({start} + {length})")
        } else {
            format!("{wanted} <= (size_t)({start} + {length} - {start})")
        };
        self.keep(Value::of_condition(Condition {
            code,
            claim: format!("({wanted} <= {length})"),
        }));
    }

    /// Looks at the first two nodes of a list of any length.
    pub fn list_head(&mut self) {
        let (node, predicate) = (format!("struct {}$", self.name("node")), self.name("list") + "$");
        let (null, length) = (self.pick(&["0", "NULL"]), self.name("#length"));
        self.declarations += &format!(
            "{node} {{ int key; {node} *next; }};\n/*@ pred {predicate}(p; n) {{\n  (p == {null}) * (n == 0);\n  \
             p -> {node} {{ _; #next }} * {predicate}(#next; #rest) * (#rest >= 0) * (n == #rest + 1)\n}} */\n"
        );
        let head = self.add_parameter(&format!("{node} *"), "head");
        self.before(format!("integer {length} = draw(0, 3); {node} *{head} = NULL;"));
        self.before(format!(
            "for (int k = 0; k < {length}; k++) \
             {head} = memcpy(malloc(sizeof *{head}), &({node}){{k, {head}}}, sizeof *{head});"
        ));
        self.lend(format!("{predicate}({head}; {length})"));
        let code = self.usually("H && H->next", &["H->next != 0", "H != 0", "H && H->next->next"]);
        let (code, claim) = (code.replace('H', &head), format!("({length} > 1)"));
        self.keep(Value::of_condition(Condition { code, claim }));
    }
}
