//! Parts that call a helper, whose specification is true, or the C library.

use super::builder::Builder;
use super::values::{BOOL, Condition, INT, UCHAR, Value};

impl Builder {
    /// Declares a helper. One in four has no specification, and is executed.
    fn declare(&mut self, specification: &str, definition: &str) -> String {
        let name = self.name("the") + "_helper$";
        if !self.one_in(4) {
            self.declarations += &format!("/*@ spec {} */\n", specification.replace('@', &name));
        }
        self.declarations += &format!("{}\n", definition.replace('@', &name));
        name
    }

    pub fn helper(&mut self) {
        let ty = self.any_type();
        let argument = self.expression_of(ty);
        let Value { code, claim, low, high, .. } = &argument;
        let value = match self.random.u32(..3) {
            0 => {
                let promise = self.pick(&[
                    "(ret == (x > 0))",
                    "(ret == true) * (x > 0); (ret == false) * (x <= 0)",
                    "(ret != false && x > 0 || ret == false && x <= 0)",
                ]);
                let name = self.declare(
                    &format!("@(x) {{ requires: emp ensures: {promise} }}"),
                    &format!("bool @({} x) {{ return x > 0; }}", ty.name),
                );
                let (code, claim) = (format!("{name}({code})"), format!("({claim} > 0)"));
                Value { ty: BOOL, ..Value::of_condition(Condition { code, claim }) }
            }
            1 => {
                let name = self.declare(
                    "@(x) { requires: (x < 1) ensures: (ret == 1) OR requires: (x >= 1) ensures: (ret == x) }",
                    &format!("{0} @({0} x) {{ return x < 1 ? 1 : x; }}", ty.name),
                );
                let claim = format!("({claim} < 1 ? 1 : {claim})");
                Value::new(&format!("{name}({code})"), &claim, ty)
                    .within(*low.max(&1), *high.max(&1))
            }
            _ => {
                let name = self.declare(
                    "@(x) { requires: (x != false) ensures: (ret == true) }",
                    &format!("int @({} x) {{ return x / x; }}", ty.name),
                );
                let call = format!("{name}({code})");
                let code = if self.slips(3) { call } else { format!("{code} ? {call} : 1") };
                Value::new(&code, "1", INT).within(1, 1)
            }
        };
        self.keep(value);
    }

    /// Passes the addresses of two locals, or by mistake one of them twice.
    pub fn writing_helper(&mut self) {
        let ty = self.any_type();
        let name = self.declare(
            "@(to, from) { requires: to -> uninit * from -> #v ensures: to -> #v * from -> false }",
            &format!("void @({0} *to, {0} *from) {{ *to = *from; *from = 0; }}", ty.name),
        );
        let (value, from, to) = (self.expression_of(ty), self.name("from"), self.name("to"));
        self.code(format!("{} {from} = {}, {to};", ty.name, value.code));
        let (target, read) =
            if self.slips(5) { (self.pick(&[&from, &to]), &from) } else { (&to, &to) };
        self.code(format!("{name}(&{target}, &{from});"));
        self.keep(Value { code: read.clone(), ..value });
    }

    pub fn library_call(&mut self) {
        let byte = self.expression_of(UCHAR);
        let Value { code, claim, .. } = &byte;
        let is_lower = format!("({claim} >= 'a' && {claim} <= 'z')");
        let value = match self.random.u32(..6) {
            0 => {
                let Value { code, claim, low, high, .. } = self.expression_of(INT);
                let code = if low > INT.low || self.slips(2) { code } else { return };
                let claim = format!("({claim} < 0 ? 0 - {claim} : {claim})");
                Value::new(&format!("abs({code})"), &claim, INT).within(0, high.max(-low))
            }
            1 => {
                let test = self.usually(" != 0", &["", " == 1", " == true"]);
                Value::of_condition(Condition {
                    code: format!("islower({code}){test}"),
                    claim: is_lower,
                })
            }
            2 => {
                let distance = self.usually("32", &["0", "31"]);
                let claim = format!("({is_lower} ? {claim} - {distance} : {claim})");
                Value::new(&format!("toupper({code})"), &claim, INT).within(0, 255)
            }
            3 => {
                let (buffer, size) = (self.name("buffer"), self.usually("3", &["2", "4"]));
                let element = self.usually("unsigned char", &["char"]);
                self.code(format!("{element} {buffer}[3]; memset({buffer}, {code}, {size});"));
                Value { code: format!("{buffer}[2]"), ty: INT, ..byte }
            }
            4 => {
                let (text, source) = (self.name("text"), self.usually("abc", &["abcd", "ab"]));
                self.code(format!(
                    "char {text}[4]; strcpy({text}, \"{source}\"); {text}[1] = {code};"
                ));
                let claim = format!("({claim} == 0 ? 1 : 3)");
                Value::new(&format!("strlen({text})"), &claim, INT).within(1, 3)
            }
            _ => {
                let (known, copy) = (self.known(), self.name("copy"));
                let original = self.keep(known);
                let size = self.usually("sizeof", &["1 + 0 * sizeof", "1 + sizeof"]);
                self.code(format!("{} {copy} = 0;", original.ty.name));
                self.code(format!("memcpy(&{copy}, &{}, {size} {copy});", original.code));
                Value { code: copy, ..original }
            }
        };
        self.keep(value);
    }

    /// Passes a value through a block of the function's own.
    pub fn allocation(&mut self) {
        let (ty, block) = (self.any_type(), self.name("block"));
        let value = self.expression_of(ty);
        let count = self.usually("2", &["1"]);
        self.code(format!("{} *{block} = calloc({count}, sizeof *{block});", ty.name));
        self.code(format!("{block}[1] = {};", value.code));
        if self.one_in(2) {
            let count = self.usually("3", &["1"]);
            self.code(format!("{block} = realloc({block}, {count} * sizeof *{block});"));
        }
        if self.slips(8) {
            self.code(format!("free({block});"));
        }
        self.keep(Value { code: format!("{block}[1]"), ..value });
        self.code(format!("free({block});"));
    }
}
