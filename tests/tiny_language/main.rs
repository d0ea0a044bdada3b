//! Adds a language through the `Frontend` trait alone, and runs, tests and renders a finding in it.
//!
//! A program of it is a line such as `100 over x`: numbers and inputs, divided from left to right.
//! This executable is both the test and, with `AS_TOOL` set, a gillie that knows only that language.

use std::process::Command;

use gillie_frontend::{Builder, Frontend, Job, SourceText, file_by_file};
use gillie_gil::{
    self as gil, Binary, CommandKind, Diagnostic, Domain, Expr, Procedure, Program, Span, Type,
    Value,
};

const AS_TOOL: &str = "GILLIE_TINY_LANGUAGE";

struct Quotients;

impl Frontend for Quotients {
    fn extensions(&self) -> &'static [&'static str] {
        &["over"]
    }

    fn builder<'a>(&self, job: Job<'a>) -> Result<Box<dyn Builder + 'a>, Diagnostic> {
        file_by_file(job, compile)
    }

    fn show_expr(&self, expr: &Expr) -> String {
        format!("«{expr}»")
    }
}

fn compile(source: SourceText<'_>) -> Result<Program, Vec<Diagnostic>> {
    let line = source.text.trim_end();
    let span = Span::new(source.id, 0, line.len() as u32);
    let mut commands = Vec::new();
    let mut operand = |word: &str| match word.parse::<i64>() {
        Ok(number) => Ok(Expr::int(number, span)),
        Err(_) if word.chars().all(char::is_alphabetic) => {
            let name = Expr::literal(Value::String(word.into()), span);
            let domain = Domain::Of(Type::Int);
            commands.push(CommandKind::ISym { target: word.into(), domain, name });
            Ok(Expr::variable(word, span))
        }
        Err(_) => Err(vec![Diagnostic::new(span, format!("`{word}` is no number and no input"))]),
    };
    let operands: Vec<Expr> = line.split(" over ").map(&mut operand).collect::<Result<_, _>>()?;
    let divide = |left, right| Expr::binary(Binary::Divide, left, right, span);
    commands.extend(operands.into_iter().reduce(divide).map(CommandKind::Return));
    let main = Procedure {
        name: "main".into(),
        parameters: Vec::new(),
        result: Domain::Any,
        specifications: Vec::new(),
        body: Some(commands.into_iter().map(|kind| gil::Command { kind, span }).collect()),
        library: false,
        span,
    };
    let (start, globals, predicates, lemmas) = Default::default();
    let (memory, procedures) = ("cells".into(), vec![main.into()]);
    Ok(Program { memory, start, globals, procedures, predicates, lemmas })
}

/// The exit status, and all that is printed.
fn tool(arguments: &[&str], name: &str, text: &str) -> (i32, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), text).unwrap();
    let mut command = Command::new(std::env::current_exe().unwrap());
    let output = command.env(AS_TOOL, "1").current_dir(&folder).args(arguments).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
    )
}

fn main() {
    if std::env::var_os(AS_TOOL).is_some() {
        std::process::exit(gillie::main(&[&Quotients]).into());
    }
    let on = |arguments: &[&str], text| tool(arguments, "a.over", text);
    assert_eq!(on(&["run", "a.over", "--input", "5"], "100 over x over 2"), (0, "«10»\n".into()));
    assert_eq!(on(&["test", "."], "x over 7").0, 0);

    let (status, report) = on(&["test", "a.over"], "100 over x\n");
    assert_eq!(status, 1);
    for wanted in ["division-by-zero", "a.over:1:1", "100 over x", "divides «100» by zero", "x = 0"]
    {
        assert!(report.contains(wanted), "no `{wanted}` in {report}");
    }

    let (status, report) = on(&["test", "a.over"], "1 over ?");
    assert!(status == 2 && report.contains("`?` is no number and no input"), "{report}");
    let (status, report) = tool(&["test", "a.c"], "a.c", "int main(void) {}");
    assert!(status == 2 && report.contains("its name must end in .over"), "{report}");
}
