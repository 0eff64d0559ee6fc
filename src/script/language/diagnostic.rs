//! An error or a warning, and its text with the source marked.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::source::{Place, habits};
use crate::model::Problem;

/// An error or warning, ready to be shown.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub message: String,
    pub help: Option<String>,
    /// The place at fault, then the calls that led there.
    pub places: Vec<Place>,
    pub interrupted: bool,
}

impl Diagnostic {
    pub fn new(problem: Problem, places: Vec<Place>) -> Diagnostic {
        Diagnostic { message: problem.message, help: problem.help, places, interrupted: false }
    }

    /// A syntax error, or the foreign habit on its line that caused it.
    pub fn syntax(problem: Problem, place: Option<Place>) -> Diagnostic {
        match place.as_ref().and_then(|place| habits::on_line(&place.source.text, place.span.start).zip(Some(place))) {
            Some((hint, place)) => Diagnostic::new(
                Problem::new(hint.message).help(hint.help),
                vec![Place { span: hint.span, ..place.clone() }],
            ),
            None => Diagnostic::new(problem, place.into_iter().collect()),
        }
    }

    pub fn as_error(&self, coloured: bool) -> String {
        render(Level::ERROR, self, coloured)
    }

    pub fn as_warning(&self, coloured: bool) -> String {
        render(Level::WARNING, self, coloured)
    }
}

impl From<Problem> for Diagnostic {
    fn from(problem: Problem) -> Diagnostic {
        Diagnostic::new(problem, Vec::new())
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
