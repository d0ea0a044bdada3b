//! Flags about the code that is generated, which a program can see only by their macros.

use super::{Flag, Macros, feature, last};

pub fn optimises(flags: &[Flag]) -> bool {
    last(flags, "-O").is_some_and(|level| level.parse() != Ok(0u32))
}

/// `has_library` says whether the C library's headers are searched, of which gcc reads one unasked.
pub fn macros(flags: &[Flag], has_library: bool, macros: &mut Macros) {
    let is_on = |name| feature(flags, name) == Some(true);
    if optimises(flags) {
        macros.define_if(true, "__OPTIMIZE__");
        macros.define_if(matches!(last(flags, "-O"), Some("s" | "z")), "__OPTIMIZE_SIZE__");
        if feature(flags, "inline") != Some(false) {
            macros.undefine(&["__NO_INLINE__"]);
        }
    }
    position_independence(flags, macros);
    hardening(flags, macros);
    sanitizers(flags, macros);
    let has_exceptions = feature(flags, "exceptions").unwrap_or(is_on("non-call-exceptions"));
    macros.define_if(has_exceptions, "__EXCEPTIONS");
    if is_on("openmp") || last(flags, "-fopenmp=").is_some() {
        macros.define("_OPENMP", 201511);
    }
    if is_on("openacc") {
        macros.define("_OPENACC", 201711);
    }
    if let Some(model) =
        last(flags, "-mcmodel=").filter(|it| ["medium", "large", "kernel"].contains(it))
    {
        macros.undefine(&["__code_model_small__"]);
        macros.define(&format!("__code_model_{model}__"), 1);
    }
    let hosted = |flag: &Flag| {
        flag.switches("-f", "hosted").or(flag.switches("-f", "freestanding").map(|is| !is))
    };
    let is_hosted = flags.iter().rev().find_map(hosted).unwrap_or(true);
    if !is_hosted {
        macros.define("__STDC_HOSTED__", 0);
    }
    if !is_hosted || !has_library {
        macros.undefine(&["_STDC_PREDEF_H", "__STDC_ISO_10646__"]);
        macros.undefine(super::IEC_60559);
    }
}

/// Each of these flags cancels all the others. Without any, code is as under `-fPIE`.
fn position_independence(flags: &[Flag], macros: &mut Macros) {
    let read = |flag: &Flag| {
        let mut kinds = ["pic", "PIC", "pie", "PIE"].into_iter();
        kinds.find_map(|kind| Some((kind, flag.switches("-f", kind)?)))
    };
    let Some((kind, is_on)) = flags.iter().rev().find_map(read) else { return };
    let names = ["__pic__", "__PIC__", "__pie__", "__PIE__"];
    macros.undefine(&names);
    if is_on {
        let count = if kind.ends_with(['e', 'E']) { 4 } else { 2 };
        let level = if kind.starts_with('p') { 1 } else { 2 };
        names[..count].iter().for_each(|name| macros.define(name, level));
    }
}

fn hardening(flags: &[Flag], macros: &mut Macros) {
    let protector = flags.iter().rev().find_map(|flag| match flag.name.as_str() {
        "-fno-stack-protector" => Some(None),
        "-fstack-protector" => Some(Some(("__SSP__", 1))),
        "-fstack-protector-all" => Some(Some(("__SSP_ALL__", 2))),
        "-fstack-protector-strong" => Some(Some(("__SSP_STRONG__", 3))),
        "-fstack-protector-explicit" => Some(Some(("__SSP_EXPLICIT__", 4))),
        _ => None,
    });
    let control_flow = match last(flags, "-fcf-protection") {
        Some("=branch") => Some(1),
        Some("=return") => Some(2),
        Some("" | "=full") => Some(3),
        Some("=check") => Some(8),
        _ => None,
    };
    for (name, value) in
        protector.flatten().into_iter().chain(control_flow.map(|it| ("__CET__", it)))
    {
        macros.define(name, value);
    }
}

fn sanitizers(flags: &[Flag], macros: &mut Macros) {
    let is_on = |names: &[&str]| {
        flags.iter().rev().find_map(|flag| {
            let (switch, list) = flag.name.split_once("sanitize=")?;
            let is_named = list.split(',').any(|name| name == "all" || names.contains(&name));
            (is_named && matches!(switch, "-f" | "-fno-")).then_some(switch == "-f")
        })
    };
    macros.define_if(is_on(&["address", "kernel-address"]) == Some(true), "__SANITIZE_ADDRESS__");
    macros.define_if(is_on(&["thread"]) == Some(true), "__SANITIZE_THREAD__");
}
