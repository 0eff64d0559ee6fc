//! The prompt, and entries read from a pipe.

use std::io::{BufRead, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Editor};

use super::complete::Assistant;
use super::console::print;
use super::{report, signals};
use crate::files::write_atomically;
use crate::model::Problem;
use crate::script::source::is_unfinished;
use crate::script::{Diagnostic, Exit, Interpreter, as_statement};

const COMMANDS: [&str; 5] = [":load", ":save", ":vars", ":help", ":quit"];
const PROMPT_HELP: &str = "\
At the prompt
  :load FILE   run a script, and keep its variables
  :save FILE   write the entries that worked as a script
  :vars        list the variables
  :quit        leave; so does Ctrl-D
  Tab completes. An open bracket continues on the next line. Ctrl-C stops a run, which can go on later.";

pub struct Repl {
    interpreter: Interpreter,
    interrupt: Arc<AtomicBool>,
    /// The entries that worked.
    transcript: String,
    /// What the last failure would end a script with; 0 if nothing has failed.
    failure_code: u8,
    /// What an entry has asked to end with.
    exit_code: u8,
    ended: bool,
}

impl Repl {
    pub fn new(interpreter: Interpreter, interrupt: Arc<AtomicBool>) -> Repl {
        Repl { interpreter, interrupt, transcript: String::new(), failure_code: 0, exit_code: 0, ended: false }
    }

    /// Runs `script`, then entries until the input ends. Piped input fails if any entry did.
    pub fn run(mut self, script: Option<&Path>) -> Result<ExitCode, Diagnostic> {
        if let Some(script) = script {
            self.attempt(|repl| repl.load(script));
        }
        if std::io::stdin().is_terminal() {
            let read = self.converse();
            signals::forget_interruption();
            if !signals::terminated() {
                read.map_err(|error| Problem::new(format!("cannot read the terminal: {error}")))?;
            }
            self.failure_code = 0;
        } else {
            self.read_pipe()?;
        }
        if signals::received().is_some() {
            return Ok(signals::exit_code().into());
        }
        self.interpreter.finish()?;
        Ok(if self.exit_code > 0 { self.exit_code } else { self.failure_code }.into())
    }

    fn converse(&mut self) -> rustyline::Result<()> {
        let config = Config::builder().completion_type(CompletionType::List).max_history_size(5000)?.build();
        let mut editor: Editor<Assistant, DefaultHistory> = Editor::with_config(config)?;
        // History is a convenience: a home folder that cannot be written is no reason to stop.
        let history = history_file();
        history.iter().for_each(|path| _ = editor.load_history(path));
        print(&format!(
            "Fizeau {}. Type help for a list of functions, and Ctrl-D to leave.",
            env!("CARGO_PKG_VERSION")
        ));
        let mut count = 0;
        while !self.ended {
            editor.set_helper(Some(Assistant::new(&self.interpreter, &COMMANDS)));
            match signals::waiting(|| editor.readline("fizeau> ")) {
                Ok(text) if text.trim().is_empty() => {}
                Ok(text) => {
                    editor.add_history_entry(&text)?;
                    history.iter().for_each(|path| _ = editor.append_history(path));
                    count += 1;
                    self.attempt(|repl| repl.enter(&format!("<entry {count}>"), 1, &text));
                }
                Err(ReadlineError::Interrupted) => {}
                Err(ReadlineError::Eof) => break,
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    fn read_pipe(&mut self) -> Result<(), Diagnostic> {
        let (mut entry, mut first_line) = (String::new(), 1);
        let mut lines = std::io::stdin().lock().split(b'\n').zip(2..).peekable();
        while let Some((line, next_line)) = (!self.ended).then(|| signals::waiting(|| lines.next())).flatten() {
            let line = line.map_err(|error| Problem::new(format!("cannot read standard input: {error}")))?;
            entry += String::from_utf8_lossy(&line).trim_end_matches('\r');
            entry.push('\n');
            // Only after a closing brace is it worth waiting for the next line, which may be its `else`.
            let mut goes_on = || {
                lines.peek().is_some_and(|(line, _)| {
                    line.as_ref().is_ok_and(|line| line.trim_ascii_start().starts_with(b"else"))
                })
            };
            if !(is_unfinished(&entry)
                || (entry.trim_start().starts_with("if") && entry.trim_end().ends_with('}') && goes_on()))
            {
                self.attempt(|repl| repl.enter("<stdin>", first_line, &std::mem::take(&mut entry)));
                first_line = next_line;
            }
        }
        if !entry.trim().is_empty() {
            self.attempt(|repl| repl.enter("<stdin>", first_line, &entry));
        }
        Ok(())
    }

    fn attempt(&mut self, work: impl FnOnce(&mut Repl) -> Result<(), Diagnostic>) {
        if let Err(failure) = work(self) {
            report::error(&failure);
            self.failure_code = self.failure_code.max(1);
        }
        if std::io::stdin().is_terminal() {
            self.interrupt.store(false, Ordering::Relaxed);
            signals::forget_interruption();
        }
        self.ended |= signals::received().is_some();
    }

    fn enter(&mut self, name: &str, first_line: usize, text: &str) -> Result<(), Diagnostic> {
        let line = text.trim().trim_end_matches(';');
        let (command, rest) = line.split_once(' ').map_or((line, ""), |(command, rest)| (command, rest.trim()));
        let file = || {
            Some(PathBuf::from(rest.trim_matches('"')))
                .filter(|_| !rest.is_empty())
                .ok_or_else(|| Problem::new(format!("{command} needs the name of a file")))
        };
        match (command, rest) {
            (":quit" | ":q" | "quit" | "exit" | "quit()" | "exit()", "") => self.ended = true,
            (":help" | "help" | "?", "") => {
                print(&format!("{}\n\n{PROMPT_HELP}", crate::script::records::overview(78)))
            }
            (":help" | "help", topic) if topic.chars().all(|letter| letter.is_alphanumeric() || letter == '_') => {
                self.interpreter.run_entry(name, first_line, &format!("help(\"{topic}\")")).map(drop)?
            }
            (":load", _) => self.load(&file()?)?,
            (":save", _) => {
                write_atomically(&file()?, self.transcript.as_bytes())?;
                print(&format!("wrote {} lines to {}", self.transcript.lines().count(), file()?.display()));
            }
            (":vars", "") => {
                self.interpreter.variables().iter().for_each(|(name, kind)| print(&format!("{name}: {kind}")))
            }
            _ if command.starts_with(':') => {
                return Err(Problem::new(format!("there is no command {line}"))
                    .help(format!("the commands are {}", crate::text::list(COMMANDS, "and")))
                    .into());
            }
            _ => {
                self.interpreter.run_entry(name, first_line, text)?.iter().for_each(|value| print(value));
                if let Some(Exit(code)) = self.interpreter.exit() {
                    (self.exit_code, self.ended) = (code, true);
                }
                self.transcript.extend((!line.is_empty() && !line.starts_with("help(")).then(|| as_statement(text)));
            }
        }
        Ok(())
    }

    /// An `exit` in the file ends only the file, so that its variables can be looked at.
    fn load(&mut self, path: &Path) -> Result<(), Diagnostic> {
        let text = self.interpreter.run_file(path, false)?;
        if let Some(exit) = self.interpreter.exit() {
            exit.check().inspect_err(|_| self.failure_code = exit.0)?;
        }
        self.transcript += &as_statement(&text);
        Ok(())
    }
}

fn history_file() -> Option<PathBuf> {
    let folder = dirs::state_dir().or_else(dirs::data_local_dir)?.join("fizeau");
    std::fs::create_dir_all(&folder).ok().map(|()| folder.join("history"))
}
