//! The command line: arguments, the REPL, progress and the look of errors.

mod complete;
mod console;
mod examples;
mod own_program;
mod repl;
mod report;
mod setting;
mod signals;
mod sweep;
mod sweep_values;

use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use clap::{Args, Parser, Subcommand};

use crate::files::{check_writable, write_atomically};
use crate::model::Problem;
use crate::ranks;
use crate::script::{Diagnostic, Exit, Interpreter, Timings, records};
use crate::simd::Isa;
use crate::solver::Hardware;
use crate::text::list;
use console::Terminal;
use repl::Repl;

/// Simulates light in media that change in space and time.
///
/// Without a script it opens the REPL, or reads entries from a pipe.
#[derive(Parser)]
#[command(version, args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    /// A script to run, as with `run`
    script: Option<PathBuf>,
    #[command(flatten)]
    options: RunOptions,
}

#[derive(Subcommand)]
enum Command {
    /// Run a script
    Run {
        script: PathBuf,
        #[command(flatten)]
        options: RunOptions,
    },
    /// Run a script for many values of its parameters, and gather what it reports
    Sweep(sweep::Options),
    /// List the example scripts, or write one into this folder
    Examples { name: Option<String> },
    /// Print the reference of all functions, or the help on one
    Reference { name: Option<String> },
}

#[derive(Args)]
struct RunOptions {
    /// Override the script's param("NAME", ..); may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = setting::parse)]
    set: Vec<(String, String)>,
    /// The number of threads [default: every core, or this process's share of a job's]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Show no progress bar
    #[arg(short, long)]
    quiet: bool,
    /// Stay in the REPL after the script
    #[arg(short, long)]
    interactive: bool,
    /// At the end, show where the time went
    #[arg(long)]
    timings: bool,
    /// At the end, write the values of the script's report(..) as JSON
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Do not join the MPI job that started this process
    #[arg(long)]
    alone: bool,
    /// The instruction set: scalar, avx2, avx512 or neon [default: the best there is]
    #[arg(long, value_name = "NAME", value_parser = instruction_set)]
    simd: Option<Isa>,
}

fn instruction_set(name: &str) -> Result<Isa, String> {
    let available = Isa::available();
    available
        .iter()
        .copied()
        .find(|isa| isa.name() == name)
        .ok_or_else(|| format!("this processor has {}", list(available.iter().map(|isa| isa.name()), "and")))
}

/// Runs the `fizeau` program with this process's arguments.
pub fn run_command_line() -> ExitCode {
    let arguments = Arguments::parse();
    own_program::restore_name();
    let worker = std::thread::Builder::new().stack_size(crate::STACK_SIZE).spawn(move || match execute(arguments) {
        Ok(code) => {
            ranks::leave(None);
            code
        }
        Err(failure) => {
            let code = if failure.interrupted { signals::exit_code() } else { 1 };
            let show = |rank: Option<usize>| {
                let message =
                    rank.map_or(failure.message.clone(), |rank| format!("on rank {rank}: {}", failure.message));
                report::error(&Diagnostic { message, ..failure.clone() })
            };
            ranks::leave(Some((code, &show)));
            code.into()
        }
    });
    match worker {
        Ok(worker) => {
            let code = worker.join().unwrap_or(ExitCode::from(101));
            signals::pass_on_ctrl_c();
            code
        }
        Err(error) => {
            report::error(&Problem::new(format!("cannot start: {error}")).into());
            ExitCode::FAILURE
        }
    }
}

fn execute(arguments: Arguments) -> Result<ExitCode, Diagnostic> {
    let text = match arguments.command {
        None => return run(arguments.script, arguments.options),
        Some(Command::Run { script, options }) => return run(Some(script), options),
        Some(Command::Sweep(options)) => {
            let interrupt = begin(options.alone)?;
            return Ok(sweep::sweep(options, interrupt)?);
        }
        Some(Command::Examples { name: None }) => examples::listing(),
        Some(Command::Examples { name: Some(name) }) => examples::write(&name)?,
        Some(Command::Reference { name: None }) => records::reference().trim_end().into(),
        Some(Command::Reference { name: Some(name) }) => records::help(&name, 98)?,
    };
    console::print(&text);
    Ok(ExitCode::SUCCESS)
}

/// Joins the MPI job, if there is one. Returns the flag that signals set.
fn begin(alone: bool) -> Result<Arc<AtomicBool>, Problem> {
    if !alone {
        ranks::join()?;
    }
    let interrupt = Arc::new(AtomicBool::new(false));
    signals::listen(interrupt.clone());
    signals::guard_stack();
    Ok(interrupt)
}

fn run(script: Option<PathBuf>, options: RunOptions) -> Result<ExitCode, Diagnostic> {
    let (interrupt, prompts) = (begin(options.alone)?, script.is_none() || options.interactive);
    if prompts && ranks::count() > 1 {
        return Err(Problem::new("there is no REPL on several ranks").help("run a script, without -i").into());
    }
    if prompts && options.report.is_some() {
        return Err(Problem::new("--report needs a script, without -i").into());
    }
    options.report.as_deref().map_or(Ok(()), check_writable)?;
    let threads = options.threads.map(usize::from);
    ranks::binding_warning(threads).into_iter().for_each(|warning| report::warning(&warning.into()));
    let hardware = Hardware::new(options.simd.unwrap_or_else(Isa::best), threads);
    let terminal = Arc::new(Terminal::new(!options.quiet && ranks::leads() && std::io::stderr().is_terminal()));
    let timings = Arc::new(Timings::new(options.timings && ranks::leads()));
    let mut interpreter = Interpreter::new(terminal, hardware, interrupt.clone(), options.set, timings.clone())?;
    let outcome = match script.as_ref().filter(|_| !options.interactive) {
        Some(script) => run_script(&mut interpreter, script, options.report.as_deref()),
        None => Repl::new(interpreter, interrupt).run(script.as_deref()),
    };
    if let Some(table) = timings.report() {
        let _ = writeln!(std::io::stderr(), "{table}");
    }
    outcome
}

fn run_script(interpreter: &mut Interpreter, script: &Path, report: Option<&Path>) -> Result<ExitCode, Diagnostic> {
    interpreter.run_file(script, true)?;
    let Exit(code) = interpreter.exit().unwrap_or(Exit(0));
    ranks::agree_on_exit(code);
    interpreter.finish()?;
    report.map_or(Ok(()), |path| write_atomically(path, interpreter.reported().as_bytes()))?;
    Ok(code.into())
}
