//! The fuzz targets. `GILLIE_FUZZ_TARGET` picks one; see `fuzz/run`.
//!
//! Beyond not panicking or hanging, a front end must give a reason for each refusal and place its
//! errors inside the text, and GIL must survive printing.
#![no_main]

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use gillie_c::{Compiler, Files, Settings};
use gillie_c_preprocessor::{Preprocessor, Standard};
use gillie_gil::{Diagnostic, Program, Sources, Span};

static TARGET: LazyLock<fn(&str)> =
    LazyLock::new(|| match std::env::var("GILLIE_FUZZ_TARGET").as_deref() {
        Ok("while") => while_program,
        Ok("gil") => gil,
        Ok("preprocessor") => preprocessor,
        Ok("c") => c,
        Ok("annotation") => annotation,
        other => panic!("GILLIE_FUZZ_TARGET names no target: {other:?}"),
    });

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(text) = gillie_gil::decode(bytes) {
        TARGET(&text);
    }
});

const MAIN: &str = "main.c";

/// A disk that holds only the input.
struct OneFile<'a>(&'a str);

impl Files for OneFile<'_> {
    fn read(&self, path: &Path) -> Option<Result<String, String>> {
        (path == Path::new(MAIN)).then(|| Ok(self.0.into()))
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.into()
    }
}

fn check_place(sources: &Sources, span: Span) {
    assert!(span == Span::NONE || sources.text(span).is_some(), "{span:?} is outside its file");
}

fn check_errors(sources: &Sources, errors: &[Diagnostic]) {
    assert!(!errors.is_empty(), "a refusal gives no reason");
    errors.iter().for_each(|error| check_place(sources, error.span));
}

fn check_compiled(sources: &Sources, result: Result<Program, Vec<Diagnostic>>) {
    match result {
        // Some faults of the source are left for this check to find, so it may refuse.
        Ok(program) => {
            gillie_gil::check(&program).iter().for_each(|error| check_place(sources, error.span))
        }
        Err(errors) => check_errors(sources, &errors),
    }
}

fn while_program(text: &str) {
    let sources = Sources::default();
    check_compiled(&sources, gillie_while::compile(sources.add("main.wisl", text), text));
}

fn gil(text: &str) {
    let sources = Sources::default();
    let parse = |text: &str| gillie_gil_parser::parse(sources.add("main.gil", text), text);
    let result = parse(text);
    if let Ok(program) = &result {
        let printed = program.to_string();
        assert_eq!(parse(&printed).map(|again| again.to_string()), Ok(printed));
    }
    check_compiled(&sources, result);
}

/// The length of the text picks a dialect, so that a seed stays C. Half are the default one.
fn settings(text: &str) -> Settings {
    let mut settings = Settings::default();
    let (dialect, choice) = (&mut settings.dialect, text.len());
    if choice % 2 == 1 {
        dialect.standard = [Standard::C89, Standard::C99, Standard::C23][choice / 2 % 3];
        dialect.strict = choice / 6 % 2 == 1;
        (dialect.trigraphs, dialect.gnu_keywords) = (dialect.strict, !dialect.strict);
        dialect.unsigned_char = choice / 12 % 2 == 1;
        dialect.short_enums = dialect.unsigned_char;
    }
    settings
}

fn preprocessor(text: &str) {
    let (sources, files) = (Sources::default(), OneFile(text));
    match Preprocessor::new(&sources, &files, |_| Some("")).file_with(Path::new(MAIN), &settings(text))
    {
        Ok(unit) => {
            unit.tokens.iter().take(10_000).for_each(|token| check_place(&sources, token.span))
        }
        Err(error) => check_errors(&sources, &[error]),
    }
}

fn c(text: &str) {
    let (sources, files) = (Sources::default(), OneFile(text));
    let compiler = Compiler::new(&sources, &files);
    let unit = compiler.compile_with(Path::new(MAIN), &settings(text));
    check_compiled(&sources, unit.and_then(|unit| compiler.link(&[&unit])));
}

/// The text as annotations at file scope, and what follows a `%%` as one inside a function.
fn annotation(text: &str) {
    let (outer, inner) = text.split_once("%%").unwrap_or((text, "assert emp"));
    c(&format!(
        "#define NULL ((void *)0)\n#define TRUE 1\n\
         typedef struct node {{ int value; struct node *next; }} Node;\n\
         /*@ {outer} */\n\
         int f(Node *x, int n) {{ /*@ {inner} */ while (n > 0) n--; return x->value; }}"
    ));
}
