//! The macro `__CPROVER__`, which a test defines, and the parts of CBMC's dialect that come with it.

use gillie_c::{MacroFlag, Settings};

pub const MACRO: &str = "__CPROVER__";

const TYPES: [(&str, &str); 3] =
    [("size_t", "__SIZE_TYPE__"), ("ssize_t", "__PTRDIFF_TYPE__"), ("bool", "_Bool")];
const OVERFLOWS: [(&str, &str); 3] = [("plus", "add"), ("minus", "sub"), ("mult", "mul")];
/// CBMC's functions on floats, and gcc's. Each has a form for each type.
const FLOAT_TESTS: [(&str, &str); 5] = [
    ("isnan", "isnan"),
    ("isfinite", "isfinite"),
    ("isinf", "isinf"),
    ("isnormal", "isnormal"),
    ("sign", "signbit"),
];
const AS_IN_GCC: &str = "abs labs llabs fabs fabsf fabsl inf inff infl";
const OTHER_OVERFLOWS: [&str; 2] = [
    "overflow_unary_minus(a)=__builtin_sub_overflow_p(0,a,(__typeof__(+(a)))0)",
    "overflow_shl(a,b)=((b)+0ULL>63?(a)!=0:__builtin_mul_overflow_p(a,1ULL<<((b)&63),(__typeof__(+(a)))0))",
];
/// Plain CBMC skips these too.
const SKIPPED: &str = "requires ensures assigns frees loop_invariant decreases";

/// Each is what follows `-D`, and suits gcc as well.
pub fn definitions() -> impl Iterator<Item = String> {
    let types = TYPES.into_iter().map(|(name, ty)| format!("{name}={ty}"));
    let overflows = OVERFLOWS.into_iter().map(|(name, operation)| {
        format!("overflow_{name}(a,b)=__builtin_{operation}_overflow_p(a,b,(__typeof__((a)+(b)))0)")
    });
    let tests = FLOAT_TESTS.into_iter().flat_map(|(name, builtin)| {
        ["f", "d", "ld"].map(|suffix| format!("{name}{suffix}(x)=(__builtin_{builtin}(x)!=0)"))
    });
    let renamed = AS_IN_GCC.split(' ').map(|name| format!("{name}=__builtin_{name}"));
    let skipped = SKIPPED.split(' ').map(|name| format!("{name}(...)="));
    types
        .chain(overflows)
        .chain(OTHER_OVERFLOWS.map(str::to_owned))
        .chain(tests)
        .chain(renamed)
        .chain(skipped)
        .map(|it| format!("__CPROVER_{it}"))
}

/// Gives the dialect to a file that has the macro. The file's own flags come later, and so win.
pub fn complete(settings: &mut Settings) {
    let is_macro = |flag: &MacroFlag| matches!(flag, MacroFlag::Define(text) if text.split('=').next() == Some(MACRO));
    if settings.macros.iter().any(is_macro) {
        settings.macros.splice(..0, definitions().map(MacroFlag::Define));
    }
}
