//! Small C programs with pointers, structs, unions and mixed integer types.
//!
//! The sanitizers must see every fault, and see it as gillie does. So all memory is initialised,
//! an index strays by at most one element, and a statement has a line to itself and at most one
//! operation that can fault.

use fastrand::Rng;

use crate::tools::pick;

/// What a program defines at file scope.
pub const GLOBAL_NAMES: [&str; 5] = ["record", "table", "helper", "changed", "subject"];

const TYPES: [&str; 10] = [
    "signed char",
    "unsigned char",
    "short",
    "unsigned short",
    "int",
    "int",
    "unsigned",
    "long",
    "unsigned long",
    "_Bool",
];

const CONSTANTS: [&str; 16] = [
    "0",
    "1",
    "2",
    "3",
    "7",
    "-1",
    "-5",
    "31",
    "200",
    "65535",
    "2147483647",
    "(-2147483647 - 1)",
    "4000000000u",
    "5u",
    "9223372036854775807L",
    "-3000000000L",
];

const VARIABLES: [&str; 11] = [
    "x",
    "y",
    "z",
    "r.plain",
    "r.low",
    "r.high",
    "r.u.word",
    "s.plain",
    "s.low",
    "link->plain",
    "link->high",
];

struct Generator<'a> {
    random: &'a mut Rng,
    element: &'static str,
    loops: u32,
}

pub fn program(random: &mut Rng) -> String {
    let element = pick(random, &TYPES[..9]);
    let [plain, x, y, z] = [(); 4].map(|()| pick(random, &TYPES));
    let (low, high) = (random.u32(1..12), random.u32(1..=32));
    let helper_step = pick(random, &["+=", "^=", "|=", "*="]);
    let mut generator = Generator { random, element, loops: 0 };
    let body: String = (0..generator.random.u32(4..12)).map(|_| generator.statement(1)).collect();
    format!(
        "#include \"prelude.h\"
struct record {{
    {plain} plain; int low : {low}; unsigned high : {high};
    union {{ unsigned long word; int halves[2]; short quarters[4]; unsigned char bytes[8]; }} u;
    struct record *next;
}};
static {element} table[4];
static {element} helper({element} *items, unsigned long step) {{
    AT return items[1] {helper_step} step;
}}
static struct record changed(struct record copy, int low) {{
    copy.low = low;
    return copy;
}}
unsigned long subject(int a, int b) {{
    if (a < -1 || a > 2 || b < 0 || b > 2) return 0;
    {x} x = a; {y} y = b; {z} z = 100;
    struct record r = {{.plain = 9, .low = a, .u.word = 0x8877665544332211}}, s = {{.high = b, .next = &r}};
    struct record *link = &s;
    {element} local[4] = {{5, a, -7}}, *fixed = calloc(4, sizeof *fixed), *owned = calloc(4, sizeof *owned);
    {element} *view = local;
    memset(table, 3, sizeof table);
{body}    unsigned long sum = r.u.word + s.u.word + x + y + z + r.plain + r.low + r.high + s.plain + s.low + s.high;
    for (int i = 0; i < 4; i++) sum = 3 * sum + local[i] + table[i] + fixed[i];
    return sum;
}}
"
    )
}

impl Generator<'_> {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        pick(self.random, choices)
    }

    /// An lvalue that is always valid.
    fn place(&mut self, depth: u32) -> String {
        let arrays = [
            ("local", 4),
            ("table", 4),
            ("fixed", 4),
            ("r.u.halves", 2),
            ("s.u.quarters", 4),
            ("r.u.bytes", 8),
        ];
        if self.random.u32(..3) > 0 {
            return self.pick(&VARIABLES).into();
        }
        let (array, length) = pick(self.random, &arrays);
        format!("{array}[{}]", self.below(length, depth + 1))
    }

    fn below(&mut self, limit: u32, depth: u32) -> String {
        match self.random.u32(..3) {
            0 => format!("(int)((unsigned)({}) % {limit})", self.value(depth + 1)),
            1 if limit > 2 => self.pick(&["b", "(2 - b)"]).into(),
            _ => self.random.u32(..limit).to_string(),
        }
    }

    /// An expression that cannot fault.
    fn value(&mut self, depth: u32) -> String {
        let next = depth + 1;
        match self.random.u32(..if depth < 2 { 14 } else { 5 }) {
            0 | 1 => self.pick(&["a", "b"]).into(),
            2 => format!("V({})", self.pick(&CONSTANTS)),
            3 | 4 => self.pick(&VARIABLES).into(),
            5 | 6 => self.place(depth),
            7 => format!("({}){}", self.pick(&TYPES), self.value(next)),
            8 => format!("({}{})", self.pick(&["~", "!"]), self.value(next)),
            9 => {
                let (wide, operator) =
                    (self.pick(&["unsigned", "unsigned long"]), self.pick(&["+", "-", "*"]));
                format!("(({wide}){} {operator} (unsigned){})", self.value(next), self.value(next))
            }
            10 => format!(
                "({} {})",
                self.value(next),
                self.pick(&[">> 1", ">> 9", "/ 3", "% 5", "/ -2"])
            ),
            11 => {
                format!("({} ? {} : {})", self.condition(next), self.value(next), self.value(next))
            }
            12 => format!(
                "({} {} {})",
                self.value(next),
                self.pick(&["&", "|", "^"]),
                self.value(next)
            ),
            _ => self.condition(depth),
        }
    }

    fn condition(&mut self, depth: u32) -> String {
        let operator = self.pick(&["<", "<=", ">", "==", "!=", "&&", "||"]);
        format!("({} {operator} {})", self.value(depth + 1), self.value(depth + 1))
    }

    fn statement(&mut self, depth: usize) -> String {
        let indent = "    ".repeat(depth);
        let block = |this: &mut Self| {
            (0..this.random.u32(1..3)).map(|_| this.statement(depth + 1)).collect::<String>()
        };
        match self.random.u32(..if depth < 3 { 14 } else { 9 }) {
            0..=5 => format!("{indent}AT {};\n", self.harmless()),
            6..=8 => format!("{indent}AT {};\n", self.risky()),
            9 | 10 => format!(
                "{indent}if {} {{\n{}{indent}}} else {{\n{}{indent}}}\n",
                self.condition(0),
                block(self),
                block(self)
            ),
            11 => {
                let (selector, first, second) = (self.below(4, 0), block(self), block(self));
                let ending = self.pick(&["break;", ""]);
                format!(
                    "{indent}switch ({selector}) {{ case 1:;\n{first}{indent}{ending} case 2: case 3:;\n{second}{indent}}}\n"
                )
            }
            12 => {
                let rounds = self.pick(&["b", "2"]);
                self.loops += 1;
                let body = block(self);
                self.loops -= 1;
                format!("{indent}for (int i = 0; i < {rounds}; i++) {{\n{body}{indent}}}\n")
            }
            // Natively, the next round of a loop would bring the array back to life.
            _ if self.loops > 0 => format!(
                "{indent}AT if {} {};\n",
                self.condition(0),
                self.pick(&["break", "continue"])
            ),
            _ => format!(
                "{indent}AT if {} {{ {} inner[4] = {{1, b}}; view = inner; }}\n",
                self.condition(0),
                self.element
            ),
        }
    }

    fn harmless(&mut self) -> String {
        match self.random.u32(..12) {
            0 => format!(
                "view = {}",
                self.pick(&["local", "table", "fixed", "owned", "b ? local : fixed"])
            ),
            1 => format!(
                "link = {}",
                self.pick(&["&r", "&s", "link->next ? link->next : link", "a > 0 ? &r : &s"])
            ),
            2 => self
                .pick(&[
                    "r = s",
                    "s = *link",
                    "r.next = link",
                    "s = changed(r, a)",
                    "*link = changed(s, 77)",
                ])
                .into(),
            3 => format!(
                "memmove(local + {}, local + 1, {} * sizeof *local)",
                self.below(2, 1),
                self.below(4, 1)
            ),
            4 => format!("memcpy(&r.u, fixed, {})", self.below(5, 1)),
            5 => format!(
                "{} {} (unsigned long){}",
                self.place(0),
                self.pick(&["+=", "-=", "^=", "*="]),
                self.value(1)
            ),
            _ => format!("{} = {}", self.place(0), self.value(0)),
        }
    }

    fn risky(&mut self) -> String {
        let stray = self.pick(&["a", "a + b", "2 * b", "3 - a", "b - 1"]);
        let (array, pointer) = (self.pick(&["local", "fixed"]), self.pick(&["view", "owned"]));
        match self.random.u32(..16) {
            0..=3 => {
                let operator = self.pick(&["+", "-", "*", "/", "%"]);
                format!(
                    "{} = V(V(+{}) {operator} V(+{}))",
                    self.place(1),
                    self.value(1),
                    self.value(1)
                )
            }
            4 => {
                let (operator, count) =
                    (self.pick(&["<<", ">>"]), self.pick(&["a", "b", "16 * b", "30 + b"]));
                format!("{} = V(V(+{}) {operator} V({count}))", self.place(1), self.value(1))
            }
            5 => format!("{} = V(-V(+{}))", self.place(1), self.value(1)),
            6 => format!("{} = {array}[{stray}]", self.place(1)),
            7 => format!("{array}[{stray}] = {}", self.value(1)),
            8 | 9 => format!("{} = {pointer}[{}]", self.place(1), self.below(4, 1)),
            10 => format!("{pointer}[{}] = {}", self.below(4, 1), self.value(1)),
            11 => format!("z = helper({pointer}, {})", self.value(1)),
            12 => format!(
                "memcpy(local + 1, local, (b + {}) / 2 * sizeof *local)",
                self.random.u32(1..4)
            ),
            13 => self
                .pick(&[
                    "owned = NULL",
                    "if (a > b) free(fixed + 1)",
                    "owned = calloc(4, sizeof *owned)",
                ])
                .into(),
            _ => format!("if {} free(owned)", self.condition(0)),
        }
    }
}
