//! The allocator, and what happens when it has no more to give.
//!
//! gillie's own limits keep most inputs far from that. But `ulimit -v` can be set to anything, and
//! Rust would abort with no report. So a refusal is worded beforehand, while there is still memory.

use std::alloc::{GlobalAlloc, Layout};
use std::io::Write;
use std::sync::OnceLock;

use gillie_gil::{Diagnostic, Span};
use mimalloc::MiMalloc;

static REFUSAL: OnceLock<String> = OnceLock::new();

pub struct Allocator;

/// Has `render` word the report that is printed if memory runs out under a limit.
pub fn prepare_refusal(render: impl FnOnce(Diagnostic) -> String) {
    if let Some(bytes) = crate::threads::address_space() {
        let message = format!("this input needs more memory than the limit of {} MB", bytes >> 20);
        let error = Diagnostic::new(Span::NONE, message).with_help("`ulimit -v` sets that limit");
        // The first use of the stream allocates its buffer.
        let _ = std::io::stdout().flush();
        let _ = REFUSAL.set(render(error));
    }
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        refuse();
    }
    block
}

#[cold]
fn refuse() {
    let mut out = std::io::stdout().lock();
    let _ = match REFUSAL.get() {
        Some(report) => out.write_all(report.as_bytes()).and_then(|()| out.flush()),
        None => std::io::stderr()
            .write_all(b"error: this input needs more memory than the system's limit\n"),
    };
    std::process::exit(crate::BAD_INPUT.into());
}

// SAFETY: every call goes to mimalloc unchanged, and nothing here unwinds.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { MiMalloc.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { MiMalloc.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { MiMalloc.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { MiMalloc.dealloc(block, layout) }
    }
}
