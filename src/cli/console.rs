//! Standard output, standard error and the progress bar.

use std::io::{ErrorKind, Write};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::{report, signals};
use crate::ranks;
use crate::run::lock;
use crate::script::{Console, Diagnostic};
use crate::text::number;

/// A run shows its bar once it has lasted this long.
const PATIENCE: Duration = Duration::from_millis(700);
const REDRAW: Duration = Duration::from_millis(100);
const LENGTH: f64 = 1e6;

pub struct Terminal {
    /// `None` if no bar is wanted.
    progress: Option<Mutex<Progress>>,
}

#[derive(Default)]
struct Progress {
    /// When the run began, and when the bar is next due.
    clock: Option<(Instant, Instant)>,
    bar: Option<ProgressBar>,
}

/// Prints a line. Output that cannot be written ends the program: quietly if the reader has left.
/// If the reader has left by a signal that came here too, the run first writes its checkpoint.
pub fn print(text: &str) {
    if ranks::leads()
        && let Err(error) = writeln!(std::io::stdout(), "{text}")
        && !is_signalled()
    {
        if error.kind() != ErrorKind::BrokenPipe {
            report::error(&crate::model::Problem::new(format!("cannot write to standard output: {error}")).into());
        }
        std::process::exit(if error.kind() == ErrorKind::BrokenPipe { 141 } else { 1 });
    }
}

/// A shell passes a hang-up on a moment after the terminal has gone.
fn is_signalled() -> bool {
    if signals::received().is_none() {
        std::thread::sleep(Duration::from_millis(100));
    }
    signals::received().is_some()
}

impl Terminal {
    pub fn new(show_progress: bool) -> Terminal {
        Terminal { progress: show_progress.then(Mutex::default) }
    }

    fn with_progress(&self, work: impl FnOnce(&mut Progress)) {
        if let Some(progress) = &self.progress {
            work(&mut lock(progress));
        }
    }

    fn above_bar(&self, write: impl FnOnce()) {
        let mut bar = None;
        self.with_progress(|progress| bar = progress.bar.clone());
        match bar {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }
}

impl Console for Terminal {
    fn print(&self, text: &str) {
        self.above_bar(|| print(text));
    }

    fn warn(&self, warning: &Diagnostic) {
        if ranks::leads() {
            self.above_bar(|| report::warning(warning));
        }
    }

    fn progress(&self, start: f64, t: f64, end: f64) {
        self.with_progress(|Progress { clock, bar }| {
            let now = Instant::now();
            let (began, due) = clock.get_or_insert((now, now + PATIENCE));
            if now < *due {
                return;
            }
            *due = now + REDRAW;
            let done = (t - start) / (end - start);
            let left = (now - *began).as_secs_f64() * (1.0 - done) / done;
            let style = || {
                ProgressStyle::with_template("{bar:30} {percent:>3}%  {wide_msg}")
                    .unwrap_or_else(|_| ProgressStyle::default_bar())
            };
            let bar = bar.get_or_insert_with(|| ProgressBar::new(LENGTH as u64).with_style(style()));
            bar.set_position((done * LENGTH) as u64);
            bar.set_message(format!(
                "{} left, t = {} of {}",
                duration(left),
                number(format!("{t:.3e}").parse().unwrap_or(t)),
                number(end)
            ));
        });
    }

    fn end_progress(&self) {
        self.with_progress(|progress| std::mem::take(progress).bar.iter().for_each(ProgressBar::finish_and_clear));
    }

    fn canvas(&self) -> ([usize; 2], bool) {
        let (rows, columns) = console::Term::stdout().size();
        ([columns.into(), rows.into()], console::colors_enabled())
    }
}

fn duration(seconds: f64) -> String {
    match seconds.ceil() as u64 {
        seconds @ ..60 => format!("{seconds} s"),
        seconds @ ..3600 => format!("{} min {} s", seconds / 60, seconds % 60),
        seconds => format!("{} h {} min", seconds / 3600, seconds / 60 % 60),
    }
}
