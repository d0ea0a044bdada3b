//! Flags and compilers that ask for another machine than plain x86-64 Linux.
//!
//! Only `-m32` is followed. Another architecture or ABI matters to every file. A richer instruction set
//! matters only to a file that looks at its macros, or whose products it would fuse.

use gillie_c_preprocessor::{Construct, Target, Unfollowed};

use super::floats::Arithmetic;
use super::{Flag, always_unfollowed, last};

/// How the names of other architectures begin.
const ARCHITECTURES: &str = "aarch64 alpha arc arm avr bpf csky h8300 hexagon hppa i386 i486 i586 \
    i686 ia64 loongarch m68k microblaze mingw mips msp430 nios nvptx or1k pic powerpc ppc riscv rl78 \
    rv32 rv64 rx s390 sh4 sparc thumb tricore wasm xc16 xc32 xc8 xtensa";

/// Compilers for other machines and languages, whose names are no triple.
const OTHER_COMPILERS: &str = "armcc armclang cc65 cl cl65 clang-cl emcc iccarm iccavr icl musl-clang \
    musl-gcc nvcc sdcc tiarmclang xc8";

/// How the flags for other ABIs and architectures begin, after `-m`.
const OTHER_ABIS: &str = "abi= android arm big-endian bionic cpu= float-abi= fpu= iamcu \
    long-double-128 long-double-64 mcu= musl thumb uclibc";

/// How the flags for extensions begin, after `-m`.
const EXTENSIONS: &str = "3dnow abm adx aes amx avx bmi cldemote clflushopt clwb clzero crc32 cx16 \
    enqcmd f16c fma fsgsbase gfni hreset kl lwp lzcnt movbe movdir mwaitx pclmul pconfig pku popcnt \
    prefetchwt1 prfchw ptwrite rdpid rdrnd rdseed rtm sahf serialize sgx sha shstk sse3 sse4 sse5 \
    ssse3 tbm tsxldtrk uintr vaes vpclmulqdq waitpkg wbnoinvd widekl xop xsave";

const EXTENSION_MACROS: &str = "__3dNOW* __ABM__ __ADX__ __AES__ __AMX* __AVX* __BIGGEST_ALIGNMENT__ \
    __BMI* __CLDEMOTE__ __CLFLUSHOPT__ __CLWB__ __CLZERO__ __CRC32__ __ENQCMD__ __F16C__ __FMA* \
    __FP_FAST_FMA* FP_FAST_FMA* __FSGSBASE__ __GCC_HAVE_SYNC_COMPARE_AND_SWAP_16 __GFNI__ __HRESET__ \
    __KL__ __LAHF_SAHF__ __LWP__ __LZCNT__ __MOVBE__ __MOVDIR* __MWAITX__ __PCLMUL__ __PCONFIG__ \
    __PKU__ __POPCNT__ __PREFETCHWT1__ __PRFCHW__ __PTWRITE__ __RDPID__ __RDRND__ __RDSEED__ __RTM__ \
    __SERIALIZE__ __SGX__ __SHA__ __SHSTK__ __SSE3__ __SSE4* __SSSE3__ __TBM__ __TSXLDTRK__ __UINTR__ \
    __VAES__ __VPCLMULQDQ__ __WAITPKG__ __WBNOINVD__ __WIDEKL__ __XOP__ __XSAVE*";

const PROCESSOR_MACROS: &str = "__alderlake* __amdfam10* __atom __atom__ __bdver* __bonnell* \
    __btver* __cannonlake* __cascadelake* __cooperlake* __core2* __core_avx2* __corei7* __goldmont* \
    __haswell* __icelake* __k8* __knl* __knm* __nehalem* __nocona* __rocketlake* __sandybridge* \
    __sapphirerapids* __silvermont* __skylake* __slm* __tigerlake* __tremont* __tune_* __znver*";

/// What tells a program that the x87 unit computes its floats.
const EXCESS_PRECISION: &str = "__FLT_EVAL_METHOD* FLT_EVAL_METHOD float_t double_t";

/// How the flags that change the layouts of i386 begin, after `-m`.
const OTHER_I386_ABIS: &str = "128bit-long-double align-double";

/// Processors with no fused multiply-add.
const UNFUSED: &str = "x86-64-v2 core2 corei7 corei7-avx ivybridge k8 nehalem nocona sandybridge \
    silvermont westmere";

fn starts_as(list: &str, word: &str) -> bool {
    list.split(' ').any(|start| word.starts_with(start))
}

/// For a triple such as `x86_64-pc-linux-gnu`.
fn is_ours(triple: &str) -> bool {
    let mut parts = triple.split('-');
    let is_other_abi = |part: &str| starts_as("android gnux32 musl uclibc", part);
    matches!(parts.next(), Some("x86_64" | "amd64"))
        && parts.clone().any(|part| part == "linux")
        && !parts.any(is_other_abi)
}

fn is_other_compiler(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let parts: Vec<&str> = name.split('-').collect();
    let is_triple = parts.len() > 1 && (starts_as(ARCHITECTURES, parts[0]) || parts[0] == "x86_64")
        || parts[1..].iter().any(|part| ["elf", "eabi", "linux", "none"].contains(part));
    (is_triple && !is_ours(&name))
        || name.contains("++")
        || name.ends_with(".exe")
        || OTHER_COMPILERS.split(' ').any(|other| other == name)
}

/// The last flag that says how wide a pointer is.
fn width(flags: &[Flag]) -> Option<&str> {
    let mut names = flags.iter().map(|flag| flag.name.as_str());
    names.rfind(|name| ["-m16", "-m32", "-mx32", "-m64"].contains(name))
}

pub fn target(flags: &[Flag]) -> Target {
    if width(flags) == Some("-m32") { Target::I386 } else { Target::X86_64 }
}

pub fn unfollowed(flags: &[Flag], arithmetic: &Arithmetic) -> Vec<Unfollowed> {
    let mut found: Vec<_> = other_machines(flags).into_iter().map(always_unfollowed).collect();
    let mut add = |flag: &str, names: &[&'static str], construct| {
        let names = names.iter().flat_map(|list| list.split(' ')).collect();
        found.push(Unfollowed { flag: flag.into(), names, construct });
    };
    if target(flags) == Target::I386 && last(flags, "-mfpmath=") != Some("sse") {
        add("-m32", &[EXCESS_PRECISION], None);
    }
    let mut fusing = None;
    if let Some(processor) = last(flags, "-march=").filter(|it| !matches!(*it, "x86-64" | "i686")) {
        let flag = format!("-march={processor}");
        add(&flag, &[EXTENSION_MACROS, PROCESSOR_MACROS], None);
        fusing = UNFUSED.split(' ').all(|it| it != processor).then_some(flag);
    }
    if let Some(processor) = last(flags, "-mtune=").filter(|it| *it != "generic") {
        add(&format!("-mtune={processor}"), &["__tune_*"], None);
    }
    let x87 =
        last(flags, "-mfpmath=").filter(|unit| *unit != "sse").map(|it| format!("-mfpmath={it}"));
    for flag in flags.iter().map(|flag| flag.name.as_str()).chain(x87.as_deref()) {
        let Some(name) = flag.strip_prefix("-m") else { continue };
        let lacks_sse = ["no-sse", "no-sse2", "no-80387", "soft-float", "general-regs-only"];
        if lacks_sse.contains(&name)
            || Some(flag) == x87.as_deref()
            || matches!(name, "pc32" | "pc64")
        {
            add(flag, &[], Some(Construct::Float));
            add(flag, &["_SOFT_FLOAT", EXCESS_PRECISION], None);
        } else if starts_as(EXTENSIONS, name) {
            add(flag, &[EXTENSION_MACROS], None);
            fusing = fusing.or(starts_as("fma avx512 xop", name).then(|| flag.into()));
        } else if name == "ms-bitfields" {
            add(flag, &[], Some(Construct::BitField));
        }
    }
    // Distributions use these files only to make code position-independent, or to annotate it.
    for file in flags.iter().filter(|it| it.name == "-specs" && is_known_specs(&it.value)) {
        add(&format!("-specs={}", file.value), &["__pic__ __PIC__ __pie__ __PIE__"], None);
    }
    if let Some(flag) = fusing.filter(|_| arithmetic.fuses) {
        add(&flag, &[], Some(Construct::FloatProduct));
    }
    found
}

fn is_known_specs(path: &str) -> bool {
    starts_as("/usr/lib/rpm/redhat/redhat- /usr/share/dpkg/", path)
}

fn other_machines(flags: &[Flag]) -> Vec<String> {
    let mut found = Vec::new();
    let target = flags.iter().rfind(|flag| matches!(flag.name.as_str(), "-target" | "-triple"));
    found
        .extend(target.filter(|it| !is_ours(&it.value)).map(|it| format!("--target={}", it.value)));
    found.extend(width(flags).filter(|it| !matches!(*it, "-m32" | "-m64")).map(str::to_owned));
    let is_narrow = self::target(flags) == Target::I386;
    let processor = last(flags, "-march=")
        .filter(|it| starts_as(ARCHITECTURES, it) && !(is_narrow && *it == "i686"));
    found.extend(processor.map(|processor| format!("-march={processor}")));
    for Flag { name, value, .. } in flags {
        let compiler = name.strip_prefix("--driver-mode=").filter(|it| is_other_compiler(it));
        let is_other_abi = name.strip_prefix("-m").is_some_and(|it| {
            starts_as(OTHER_ABIS, it) || is_narrow && starts_as(OTHER_I386_ABIS, it)
        });
        found.extend(match name.as_str() {
            "-arch" | "--config" => Some(format!("{name} {value}")),
            "-specs" if !is_known_specs(value) => Some(format!("-specs={value}")),
            _ if is_other_abi && name != "-mabi=sysv" => Some(name.clone()),
            _ => compiler.map(str::to_owned),
        });
    }
    found
}
