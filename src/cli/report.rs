//! Shows an error or a warning on standard error, with the source marked.

use std::io::Write;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::script::Diagnostic;

pub fn error(diagnostic: &Diagnostic) {
    show(Level::ERROR, diagnostic);
}

pub fn warning(diagnostic: &Diagnostic) {
    show(Level::WARNING, diagnostic);
}

pub fn plain_error(diagnostic: &Diagnostic) -> String {
    render(Level::ERROR, diagnostic, false)
}

fn show(level: Level, diagnostic: &Diagnostic) {
    // There is nowhere left to say that standard error cannot be written.
    let _ = writeln!(std::io::stderr(), "{}", render(level, diagnostic, console::colors_enabled_stderr()));
}

fn render(level: Level, diagnostic: &Diagnostic, coloured: bool) -> String {
    let mut group = Group::with_title(level.primary_title(&diagnostic.message));
    for places in diagnostic.places.chunk_by(|a, b| std::sync::Arc::ptr_eq(&a.source, &b.source)) {
        let source = &places[0].source;
        let mut snippet = Snippet::source(&source.text).path(&source.name).line_start(source.first_line);
        for place in places {
            let is_first = std::ptr::eq(place, &diagnostic.places[0]);
            snippet = snippet.annotation(if is_first {
                AnnotationKind::Primary.span(place.span.clone())
            } else {
                AnnotationKind::Context.span(place.span.clone()).label("reached from here")
            });
        }
        group = group.element(snippet);
    }
    let renderer = if coloured { Renderer::styled() } else { Renderer::plain() };
    let label = console::style("help").cyan().bold().force_styling(coloured);
    let help = diagnostic.help.as_ref().map_or(String::new(), |help| format!("\n{label}: {help}"));
    format!("{}{help}", renderer.render(&[group]))
}
