//! A parser that skips proofs, and wants each conjunct but a predicate in parentheses.

use super::Value;

#[derive(Clone, Debug)]
pub enum Expr {
    Literal(Value),
    Name(String),
    /// An operator with its operands. `[` makes a list, and `:Int` tests a type.
    Apply(String, Vec<Expr>),
}

#[derive(Clone, Debug)]
pub enum Conjunct {
    Pure(Expr),
    Cells { start: Expr, values: Vec<Expr>, whole_block: bool },
    Predicate(String, Vec<Expr>),
}

#[derive(Debug)]
pub enum Statement {
    Assign(String, Expr),
    Load(String, Expr),
    Store(Expr, Expr),
    /// A function, or `new`, `free`, `assume`, `assert`, `fresh` or `return`.
    Call(Option<String>, String, Vec<Expr>),
    If(Expr, Block, Block),
    While(Expr, Block),
}

/// Each statement with its line.
pub type Block = Vec<(usize, Statement)>;

/// A function, a lemma or a predicate.
#[derive(Debug, Default)]
pub struct Item {
    pub name: String,
    pub parameters: Vec<String>,
    pub is_lemma: bool,
    pub body: Block,
    /// A precondition and a postcondition, or the clauses of a predicate.
    pub assertions: Vec<Vec<Conjunct>>,
    /// Whether it has a loop or a recursion with no variant.
    pub may_diverge: bool,
}

#[derive(Debug, Default)]
pub struct Source {
    pub items: Vec<Item>,
    pub predicates: Vec<Item>,
}

/// The words and symbols of a line, each with where it starts.
pub fn words(line: &str) -> Vec<(usize, &str)> {
    const SYMBOLS: [&str; 13] =
        ["-b>", "->", "|-", ":=", "::", "==", "!=", "<=", ">=", "&&", "||", "[[ ", " ]]"];
    let line = line.split("//").next().unwrap();
    let (mut found, mut at) = (Vec::new(), 0);
    while at < line.len() {
        let rest = &line[at..];
        let name =
            rest.find(|c: char| !c.is_alphanumeric() && c != '_' && c != '#').unwrap_or(rest.len());
        let length = SYMBOLS
            .iter()
            .find(|symbol| rest.starts_with(**symbol))
            .map_or(name.max(1), |symbol| symbol.len());
        if !rest[..length].trim().is_empty() {
            found.push((at, &rest[..length]));
        }
        at += length;
    }
    found
}

pub fn parse(text: &str) -> Option<Source> {
    let numbered = text.lines().zip(1..).flat_map(|(line, number)| {
        words(line).into_iter().map(move |(_, word)| (number, word.trim()))
    });
    let mut parser = Parser { words: numbered.collect(), at: 0 };
    let mut source = Source::default();
    while parser.at < parser.words.len() {
        if parser.eat("predicate") {
            source.predicates.push(parser.predicate()?);
        } else if parser.eat("lemma") {
            source.items.push(parser.lemma()?);
        } else {
            source.items.push(parser.function()?);
        }
    }
    Some(source)
}

/// From the loosest.
const LEVELS: [&[&str]; 7] = [
    &["||"],
    &["&&"],
    &["==", "!="],
    &["<", "<=", ">", ">="],
    &["::", "@"],
    &["+", "-"],
    &["*", "/", "%"],
];

struct Parser<'t> {
    words: Vec<(usize, &'t str)>,
    at: usize,
}

impl<'t> Parser<'t> {
    fn peek(&self, ahead: usize) -> &'t str {
        self.words.get(self.at + ahead).map_or("", |(_, word)| word)
    }

    fn next(&mut self) -> Option<&'t str> {
        self.at += 1;
        self.words.get(self.at - 1).map(|(_, word)| *word)
    }

    fn eat(&mut self, word: &str) -> bool {
        let found = self.peek(0) == word;
        self.at += usize::from(found);
        found
    }

    fn need(&mut self, word: &str) -> Option<()> {
        self.eat(word).then_some(())
    }

    fn list<T>(&mut self, close: &str, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
            (self.eat(",") || self.eat(";") || self.peek(0) == close).then_some(())?;
        }
        Some(items)
    }

    fn header(&mut self) -> Option<Item> {
        let name = self.next()?.into();
        self.need("(")?;
        Some(Item {
            name,
            parameters: self.list(")", |parser| Some(parser.next()?.into()))?,
            ..Item::default()
        })
    }

    fn predicate(&mut self) -> Option<Item> {
        let header = self.header()?;
        self.need("{")?;
        Some(Item { assertions: self.list("}", Self::assertion)?, ..header })
    }

    fn lemma(&mut self) -> Option<Item> {
        let name = self.next()?.into();
        ["{", "statement", ":", "forall"].into_iter().try_for_each(|word| self.need(word))?;
        let parameters = self.list(".", |parser| Some(parser.next()?.into()))?;
        let hypothesis = self.assertion()?;
        self.need("|-")?;
        let assertions = vec![hypothesis, self.assertion()?];
        let mut depth = 1;
        while depth > 0 {
            depth += self.next().map(|word| i32::from(word == "{") - i32::from(word == "}"))?;
        }
        Some(Item { name, parameters, assertions, is_lemma: true, ..Item::default() })
    }

    fn function(&mut self) -> Option<Item> {
        let mut assertions =
            if self.eat("{") { self.list("}", Self::assertion)? } else { Vec::new() };
        let has_variant = self.peek(0) == "with";
        while self.next()? != "function" {}
        let header = self.header()?;
        let start = self.at;
        let body = self.block()?;
        let count = |word: &str| {
            self.words[start..self.at].iter().filter(|(_, each)| *each == word).count()
        };
        let may_diverge =
            count("while") > count("variant") || (count(&header.name) > 0 && !has_variant);
        if !assertions.is_empty() {
            self.need("{")?;
            assertions.extend(self.list("}", Self::assertion)?);
        }
        Some(Item { body, assertions, may_diverge, ..header })
    }

    fn block(&mut self) -> Option<Block> {
        self.need("{")?;
        let mut block = Vec::new();
        while !self.eat("}") {
            if self.eat("[[") {
                while self.next()? != "]]" {}
            } else {
                block.push((self.words.get(self.at)?.0, self.statement()?));
            }
            self.eat(";");
        }
        Some(block)
    }

    fn statement(&mut self) -> Option<Statement> {
        Some(match self.next()? {
            "if" => Statement::If(
                self.atom()?,
                self.block()?,
                if self.eat("else") { self.block()? } else { Vec::new() },
            ),
            "while" => Statement::While(self.atom()?, self.block()?),
            "fresh" => Statement::Call(Some(self.next()?.into()), "fresh".into(), Vec::new()),
            "return" => Statement::Call(None, "return".into(), vec![self.expr()?]),
            "[" => {
                let address = self.list("]", Self::expr)?.pop()?;
                self.need(":=")?;
                Statement::Store(address, self.expr()?)
            }
            name if self.eat("(") => {
                Statement::Call(None, name.into(), self.list(")", Self::expr)?)
            }
            target => {
                self.need(":=")?;
                let first = self.peek(0);
                let is_call = self.peek(1) == "("
                    && !["len", "rev", "hd", "tl", "(", "!", "-", "["].contains(&first);
                if is_call {
                    self.at += 2;
                    return Some(Statement::Call(
                        Some(target.into()),
                        first.into(),
                        self.list(")", Self::expr)?,
                    ));
                }
                match self.expr()? {
                    Expr::Apply(list, mut items)
                        if first == "[" && list == "[" && items.len() == 1 =>
                    {
                        Statement::Load(target.into(), items.pop()?)
                    }
                    value => Statement::Assign(target.into(), value),
                }
            }
        })
    }

    fn assertion(&mut self) -> Option<Vec<Conjunct>> {
        let mut conjuncts = Vec::new();
        loop {
            match self.next()? {
                "emp" => {}
                "(" => {
                    let start = self.expr()?;
                    conjuncts.push(match self.next()? {
                        ")" => Conjunct::Pure(start),
                        ":" => Conjunct::Pure(Expr::Apply(
                            format!(":{}", self.list(")", Self::next)?.pop()?),
                            vec![start],
                        )),
                        arrow => Conjunct::Cells {
                            start,
                            values: self.list(")", Self::expr)?,
                            whole_block: arrow == "-b>",
                        },
                    });
                }
                name => {
                    self.need("(")?;
                    conjuncts.push(Conjunct::Predicate(name.into(), self.list(")", Self::expr)?));
                }
            }
            if !self.eat("*") {
                return Some(conjuncts);
            }
        }
    }

    fn expr(&mut self) -> Option<Expr> {
        let first = self.binary(0)?;
        if !self.eat("?") {
            return Some(first);
        }
        let then = self.expr()?;
        self.need(":")?;
        Some(Expr::Apply("?".into(), vec![first, then, self.expr()?]))
    }

    fn binary(&mut self, level: usize) -> Option<Expr> {
        let Some(operators) = LEVELS.get(level) else { return self.atom() };
        let mut left = self.binary(level + 1)?;
        while operators.contains(&self.peek(0)) {
            let operator = self.next()?;
            let right = self.binary(level + usize::from(!operators.contains(&"@")))?;
            left = Expr::Apply(operator.into(), vec![left, right]);
        }
        Some(left)
    }

    fn atom(&mut self) -> Option<Expr> {
        Some(match self.next()? {
            "(" => self.list(")", Self::expr)?.pop()?,
            "[" => Expr::Apply("[".into(), self.list("]", Self::expr)?),
            operator @ ("!" | "-" | "len" | "rev" | "hd" | "tl") => {
                Expr::Apply(operator.into(), vec![self.atom()?])
            }
            "null" => Expr::Literal(Value::Null),
            truth @ ("true" | "false") => Expr::Literal(Value::Bool(truth == "true")),
            word => word.parse().map_or_else(
                |_| Expr::Name(word.into()),
                |number| Expr::Literal(Value::Int(number)),
            ),
        })
    }
}
