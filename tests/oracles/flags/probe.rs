//! The source of a case, and the reading of what gcc makes of it.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::layout::{DEMANDED, HEADERS, inclusion};
use crate::tools::pick;

/// Asked for in every case, so that one which gillie alone changes is seen too.
const ALWAYS: &str = "A B C FIRST LAST TAKEN and EX_OK linux unix _OPENMP _OPENACC _POSIX_SOURCE \
    _REENTRANT _STDC_PREDEF_H __ASSOCIATIVE_MATH__ __BASE_FILE__ __CET__ __CHAR_UNSIGNED__ __EXCEPTIONS \
    __FAST_MATH__ __FILE__ __FINITE_MATH_ONLY__ __GCC_IEC_559 __GNUC_GNU_INLINE__ __GNUC_STDC_INLINE__ \
    __NO_INLINE__ __NO_MATH_ERRNO__ __NO_SIGNED_ZEROS__ __NO_TRAPPING_MATH__ __OPTIMIZE__ \
    __OPTIMIZE_SIZE__ __PIC__ __PIE__ __RECIPROCAL_MATH__ __ROUNDING_MATH__ __SANITIZE_ADDRESS__ \
    __SANITIZE_THREAD__ __SSP__ __SSP_ALL__ __SSP_EXPLICIT__ __SSP_STRONG__ __STDC_HOSTED__ \
    __STDC_IEC_559__ __STDC_ISO_10646__ __STDC_UTF_16__ __STDC_VERSION__ __STRICT_ANSI__ \
    __SUPPORT_SNAN__ __code_model_small__ __pic__ __pie__";

/// Parts of the names that gillie never defines, as they invite intrinsics, assembly or exotic types.
const LEFT_OUT: [&str; 8] =
    ["COMPLEX", "CFI_ASM", "__FLT16", "__FXSR", "__MMX", "__SSE_", "__SSE2_", "_ISO646_H"];

/// Where the dialects differ in what they make of the same characters.
const LEXICAL: &str = r#"
#define SLASHES 1 // 2
#define u macro
#define u8 macro
#define TRAIL(...) x , ## __VA_ARGS__
"??=??!??/??/;" SHOW(SLASHES; u"a" u8"a" u8'a'; TRAIL(); 1 //**/ 2
;)
#if '\377' < 0
"signed;"
#endif
#if 'a' - 98 < 0
"promoted;"
#endif
#if 0
#elifdef SPEAK
"elifdef;"
#endif
"#;

/// The lines of `gcc -dM`.
pub struct Macros(BTreeSet<String>);

impl Macros {
    pub fn read(text: &str) -> Macros {
        Macros(
            text.lines()
                .filter_map(|line| line.strip_prefix("#define "))
                .map(str::to_owned)
                .collect(),
        )
    }

    /// The names that the two define differently.
    pub fn differences(&self, other: &Macros) -> BTreeSet<String> {
        let names =
            self.0.symmetric_difference(&other.0).filter_map(|it| it.split([' ', '(']).next());
        names
            .filter(|name| !LEFT_OUT.iter().any(|it| name.contains(it)))
            .map(str::to_owned)
            .collect()
    }
}

/// With a flag that is not followed, any one macro would make the case inconclusive and hide the
/// rest, so it asks for just one.
pub fn source(random: &mut Rng, seed: u64, changed: BTreeSet<String>, only_one: bool) -> String {
    let mut text = "#define SPEAK\n#define QUOTE(...) #__VA_ARGS__\n".to_owned();
    text += "#define SHOW(...) QUOTE(__VA_ARGS__)\n";
    text += &format!("void test_{seed}(void) {{\n__gillie_fail(\"assertion\", \"seen;\"\n");
    for _ in 0..random.u32(1..5) {
        let name =
            format!("{}{}", pick(random, &["", "", "", "", "../"]), pick(random, &HEADERS[1..]));
        text += &match random.u32(..40) {
            0 => format!("#include <{DEMANDED}>\n"),
            draw => inclusion(random, &name, draw == 1),
        };
    }
    let mut names: BTreeSet<&str> = changed.iter().map(String::as_str).collect();
    match only_one {
        true => names = random.choice(names).into_iter().collect(),
        false => names.extend(ALWAYS.split(' ')),
    }
    for name in names {
        text += &format!("\"{name}=\" SHOW({name}) \";\"\n");
    }
    text + LEXICAL + ");\n}\n"
}

/// Joins the string literals that follow the kind of the failure.
pub fn message(tokens: &str) -> String {
    let mut characters = tokens.split_once("\"assertion\",").unwrap().1.chars();
    let (mut message, mut is_inside) = (String::new(), false);
    while let Some(character) = characters.next() {
        match character {
            '"' => is_inside = !is_inside,
            '\\' => message.extend(characters.next()),
            _ if is_inside => message.push(character),
            _ => {}
        }
    }
    message
}
