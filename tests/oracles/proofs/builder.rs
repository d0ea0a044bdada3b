//! A function, its specification and its native trial, which grow together.

use fastrand::Rng;

use super::values::Value;
use crate::tools::pick;

#[derive(Clone)]
pub struct Specified {
    pub source: String,
    pub trial: String,
    /// The part that may have made the specification false. With none it is true.
    pub mistake: Option<&'static str>,
    /// Whether it has a form that gillie may refuse in place of reading it as C does.
    pub may_be_refused: bool,
}

#[derive(Default)]
pub struct Builder {
    pub random: Rng,
    part: &'static str,
    mistake: Option<&'static str>,
    pub may_be_refused: bool,
    names: u32,
    /// What the code has computed so far.
    pub values: Vec<Value>,
    /// Items of lists, each with the condition under which it is defined.
    pub items: Vec<(String, String)>,
    /// Types, predicates and helpers.
    pub declarations: String,
    parameters: Vec<(String, String)>,
    pub requires: Vec<String>,
    pub ensures: Vec<String>,
    body: String,
    /// The trial's statements before the call, and after it.
    before: String,
    after: String,
}

/// In a trial, a logical variable is a C variable.
fn native(text: &str) -> String {
    text.replace('#', "logical_")
}

impl Builder {
    pub fn begin(&mut self, part: &'static str, seed: u64) {
        (self.part, self.random) = (part, Rng::with_seed(seed));
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        pick(&mut self.random, choices)
    }

    pub fn one_of<const N: usize>(&mut self, choices: [String; N]) -> String {
        choices[self.random.usize(..N)].clone()
    }

    pub fn one_in(&mut self, times: u32) -> bool {
        self.random.u32(..times) == 0
    }

    /// Whether to make the program's one mistake here.
    pub fn slips(&mut self, one_in: u32) -> bool {
        let slips = self.one_in(one_in) && self.mistake.is_none();
        if slips {
            self.mistake = Some(self.part);
        }
        slips
    }

    /// The right text, or now and then one of the wrong ones.
    pub fn usually<'a>(&mut self, right: &'a str, wrong: &[&'a str]) -> &'a str {
        if self.slips(7) { self.pick(wrong) } else { right }
    }

    pub fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    pub fn add_parameter(&mut self, ty: &str, stem: &str) -> String {
        let name = self.name(stem);
        self.parameters.push((ty.into(), name.clone()));
        name
    }

    pub fn code(&mut self, line: impl AsRef<str>) {
        self.body += &format!("    {}\n", line.as_ref());
    }

    pub fn before(&mut self, statement: impl AsRef<str>) {
        self.before += &format!("    {}\n", native(statement.as_ref()));
    }

    pub fn after(&mut self, statement: impl AsRef<str>) {
        self.after += &format!("    {}\n", native(statement.as_ref()));
    }

    /// Adds a condition whose text is the same in the precondition and in C.
    pub fn require(&mut self, condition: impl AsRef<str>) {
        self.requires.push(format!("({})", condition.as_ref()));
        // A conjunct that names an item outside its list is false.
        let named = self.items.iter().filter(|(item, _)| condition.as_ref().contains(item));
        let defined: String =
            named.map(|(_, is_defined)| format!("GIVEN({is_defined}) ")).collect();
        self.before(format!("{defined}GIVEN({})", condition.as_ref()));
    }

    pub fn ensure(&mut self, condition: impl AsRef<str>) {
        self.ensures.push(format!("({})", condition.as_ref()));
        self.after(format!("ENSURE({})", condition.as_ref()));
    }

    /// Memory that the function is given, and gives back as it was.
    pub fn lend(&mut self, assertion: String) {
        self.requires.push(assertion.clone());
        self.ensures.push(assertion);
    }

    /// Returns the last value, and puts the texts together.
    pub fn finish(mut self) -> Specified {
        let last = self.values.last().unwrap().clone();
        let ty = if self.one_in(3) { self.any_type() } else { last.ty };
        let result = self.converted(last, ty);
        self.code(format!("return {};", result.code));
        self.describe("ret", &result);
        let opening =
            if self.one_in(60) { "/* @ spec" } else { self.pick(&["/*@ spec", "/*@spec"]) };
        self.may_be_refused |= opening.contains(" @");

        // A wrong claim may compare a negative number with an unsigned one.
        self.may_be_refused |= self.mistake.is_some();

        let Builder { declarations, parameters, body, before, after, .. } = &self;
        let names = Vec::from_iter(parameters.iter().map(|(_, name)| name.as_str())).join(", ");
        let typed = Vec::from_iter(parameters.iter().map(|(ty, name)| format!("{ty} {name}")));
        let joined = |all: &[String]| if all.is_empty() { "emp".into() } else { all.join(" * ") };
        let source = format!(
            "{declarations}{opening} subject$({names}) {{\n  requires: {}\n  ensures: {}\n}} */\n\
             {} subject$({}) {{\n{body}}}\n",
            joined(&self.requires),
            joined(&self.ensures),
            ty.name,
            typed.join(", ")
        );
        let trial = format!(
            "TRIAL(trial$) {{\n{before}    integer ret = subject$({names});\n{after}    return HELD;\n}}\n"
        );
        Specified { source, trial, mistake: self.mistake, may_be_refused: self.may_be_refused }
    }
}
