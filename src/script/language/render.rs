//! An error or a warning as text, with the source marked.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::explain::Diagnostic;

impl Diagnostic {
    pub fn as_error(&self, coloured: bool) -> String {
        render(Level::ERROR, self, coloured)
    }

    pub fn as_warning(&self, coloured: bool) -> String {
        render(Level::WARNING, self, coloured)
    }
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
