use gillie_gil::{FileId, Program};

use crate::{compile, show_assertion};

fn compiled(source: &str) -> Program {
    let program = compile(FileId::NONE, source).unwrap();
    assert_eq!(gillie_gil::check(&program), []);
    program
}

/// The source, then its GIL or its errors.
fn outcome(source: &str) -> String {
    let output = match compile(FileId::NONE, source) {
        Ok(_) => compiled(source).to_string(),
        Err(errors) => (errors.iter())
            .map(|error| {
                let line = source[..error.span.range().start].matches('\n').count();
                let help =
                    error.help.as_ref().map_or(String::new(), |help| format!("\n    help: {help}"));
                format!("{line}: at `{}`: {}{help}\n", &source[error.span.range()], error.message)
            })
            .collect(),
    };
    format!("{}\n---\n{output}", source.trim())
}

macro_rules! snapshot {
    ($name:ident, $source:literal) => {
        #[test]
        fn $name() {
            insta::with_settings!({ omit_expression => true }, { insta::assert_snapshot!(outcome($source)) });
        }
    };
}

snapshot!(
    statements,
    "
function first(p) { v := [p]; return v }
function main() {
  fresh n;
  assume_type(n, Int);
  assume (0 < n);
  p := new(n);
  n := new(n);
  [p + 1] := [1, 2];
  one := ([p]);
  v := first(p);
  first(n);
  assert (v == null);
  dispose(p);
  return -1
}"
);

snapshot!(
    control_flow,
    "
function sign(a, b) {
  while (a-b>0) { a := a - 1; }
  if (a == 0) { b := 1 };
  if (a < 0) { r := -1 } else if (a = 0) { return 0 } else { r := 1 };
  if (r < 0) { return r } else { return 1 }
}"
);

snapshot!(
    proofs,
    "
predicate list(+x, vs : List) {
  (x == null) * (vs == nil);
  (x -b> #v, #next) * list(#next, #rest) * (vs == #v :: #rest)
}
lemma nothing {
  statement: forall x. list(#x; #vs) |- list(x; vs)
  variant: len #vs
  proof: unfold list(x, #vs); if (x != null) { assert {bind: #n} (x + 1 -> #n); apply nothing(#n) }
}
{ list(x; #vs) } with variant: len #vs
function walk(x) {
  [[ fold list(null, []); invariant {bind: x, #ws} list(x; #ws) * (x -> _) with variant: len #ws ]];
  while (x != null) { [[ assume (x : Pointer) ]]; x := [x + 1] };
  return null
}
{ freed(x) * (ret == total) }
{ emp } function trusted(x) { (ret == x) }"
);

snapshot!(
    lemma_that_binds_a_parameter_anew,
    "
lemma step(x) {
  hypothesis: (#x -> #y)
  conclusion: (#x -> #y)
  proof: assert {bind: #x} (x -> #x); assert (#x == #y)
}"
);

snapshot!(
    several_syntax_errors,
    "
predicate broken(x { emp }
{ (x == ) }
function one(x) {
  y = 1;
  if (x < ) { y := 2 };
  z := (1 + 2;
  [[ fodl p(x); unfold p(x) ]];
  y := 3
  return y
}
{ (ret == 1) }
{ emp }
function two(x y) { return 1 }
{ emp }
{ emp }
function three() { while := 1; return 1 }
{ emp * }
{ x |-> 1 } function loose(x) { if x { skip }; return 0 } { }
fucntion four() { return 4 }
{ emp }
function five() { return 5 }"
);

snapshot!(
    wrong_names,
    "
@config manual_folds
predicate list(x; vs) { (x == null) * (vs == rest) }
predicate list(x, x) { emp }
lemma join { statement: forall x. lsit(x) |- list(x) proof: fold join(x); apply list(x, []) }
{ (ret == 1) }
function length(node) {
  count := lenght(node);
  count := length(node, 1);
  count := 1 + length(node);
  count := join(node);
  [[ assert {bind: v} (node -> #v) ]];
  [[ invariant emp ]];
  return cuont + #v
}
{ emp }
function length() { skip }"
);

snapshot!(
    refused_features,
    "
predicate half(x) { (x -> (1 / 2 : #v)) * (half(x) -* emp) }
function both(x) { par { a := both(x); b := both(x) }; return x f+ 0.5 }"
);

#[test]
fn names_that_look_like_refused_features_are_fine() {
    compiled(
        "{ (p -> (#v : Int), (#v < 0 ? 0 : #v)) } function g(p, f, par) { assert f<3; return f+par } { emp }",
    );
}

#[test]
fn only_the_option_makes_predicates_manual() {
    let automatic = |source| compiled(source).predicates[0].automatic;
    assert!(automatic("predicate nounfold p(x) { emp }"));
    assert!(!automatic("@config manual_fold predicate p(x) { emp }"));
    assert!(!automatic("@config manual_fold: true predicate p(x) { emp }"));
    assert!(automatic("@config manual_fold: false predicate p(x) { emp }"));
}

#[test]
fn unmarked_parameters_are_ins_unless_a_use_must_learn_them() {
    let program = compiled(
        "predicate outer(x, vs) { segment(x, null, vs) }
         predicate segment(x, y, vs) { (x == y) * (vs == []); (x -> #v, #z) * segment(#z, y, #ws) * (vs == #v :: #ws) }
         predicate below(a, b) { (a < b) }
         predicate unused(x, n) { (x -> n) }
         { below(#a, #b) * outer(x, #vs) * (x -> #a, #b) } function f(x) { return 0 } { emp }",
    );
    let modes = program
        .predicates
        .iter()
        .map(|predicate| predicate.parameters.iter().map(|each| each.is_in).collect());
    let modes: Vec<Vec<bool>> = modes.collect();
    assert_eq!(
        modes,
        [vec![true, false], vec![true, true, false], vec![true, true], vec![true, true]]
    );
}

#[test]
fn assertions_print_as_they_are_written() {
    for text in [
        "emp",
        "(x -b> 1, #v + 1) * (#y + 2 -> null, [x]) * freed(#z) * (x != #y)",
        "(x -> 1) * bound(x; 2)",
    ] {
        let program = compiled(&format!("{{ {text} }} function f(x) {{ return 0 }} {{ emp }}"));
        assert_eq!(show_assertion(&program.procedures[0].specifications[0].precondition), text);
    }
}

#[test]
fn reads_long_programs_and_refuses_deep_ones() {
    let arms = "if (x == 1) { x := 2 } else ".repeat(2000);
    let program = compiled(&format!("function f(x) {{ {arms} {{ skip }}; return x }}"));
    assert_eq!(program.procedures[0].body.as_ref().unwrap().len(), 6000);
    let nested = |depth| {
        format!(
            "function f(x) {{ {} skip {}; return x }}",
            "while (x) {".repeat(depth),
            "}".repeat(depth)
        )
    };
    compiled(&nested(255));
    assert!(outcome(&nested(256)).contains("limit of 256"));
}

#[test]
fn every_prefix_of_a_program_gives_a_program_or_errors() {
    let source = "predicate p(x; y) { x -b> y } lemma l { statement: forall x. p(x; #y) |- emp proof: unfold p(x, #y) }
        { p(x; #y) } with variant: 0 function f(x) { [[ invariant {bind: #v} x -> #v ]]; while (x) { [x] := \"é\" }; return 1 } { emp }";
    for (end, _) in source.char_indices() {
        for text in [&source[..end], &source[end..]] {
            match compile(FileId::NONE, text) {
                Ok(program) => assert_eq!(gillie_gil::check(&program), []),
                Err(errors) => assert!(
                    !errors.is_empty()
                        && errors.iter().all(|error| text.get(error.span.range()).is_some())
                ),
            }
        }
    }
}
