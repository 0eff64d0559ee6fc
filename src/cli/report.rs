//! Shows an error or a warning on standard error.

use std::io::Write;

use crate::script::Diagnostic;

pub fn error(diagnostic: &Diagnostic) {
    show(&diagnostic.as_error(console::colors_enabled_stderr()));
}

pub fn warning(diagnostic: &Diagnostic) {
    show(&diagnostic.as_warning(console::colors_enabled_stderr()));
}

fn show(text: &str) {
    // There is nowhere left to say that standard error cannot be written.
    let _ = writeln!(std::io::stderr(), "{text}");
}
