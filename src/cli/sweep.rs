//! `fizeau sweep`: one script over many values of its parameters. Each run is a process in a folder of its own.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{ExitCode, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use serde_json::{Map, Value, json};

use super::sweep_values::Values;
use super::{console, own_program, report, setting, signals};
use crate::files::{cannot_write, read_text, reason, write_cells};
use crate::model::{Outcome, Problem};
use crate::ranks;
use crate::script::check_parameters;
use crate::text::digest;

const MOST_RUNS: usize = 1_000_000;
/// In a run's folder: all that it printed; the values that it reported; and how it ended.
const OUTPUT: &str = "output.txt";
const REPORT: &str = "report.json";
const OUTCOME: &str = "outcome.json";

#[derive(clap::Args)]
pub struct Options {
    script: PathBuf,
    /// A parameter and its values: 1,2,5 or FROM:STEP:TO or linspace(FROM,TO,COUNT). Every combination is run
    #[arg(long, value_name = "NAME=VALUES", required = true, value_parser = Values::parse)]
    over: Vec<Values>,
    /// A parameter that is the same in every run; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = setting::parse)]
    set: Vec<(String, String)>,
    /// The folder for the runs and their table [default: the script's name, ending in .sweep]
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
    /// How many runs at a time, on each rank [default: as many as the cores allow]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    jobs: Option<u16>,
    /// The threads of each run
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: u16,
    /// Show only the summary
    #[arg(short, long)]
    quiet: bool,
    /// Do not join the MPI job that started this process
    #[arg(long)]
    pub alone: bool,
}

struct Sweep {
    options: Options,
    /// The script's whole path, and its text.
    script: (PathBuf, String),
    folder: PathBuf,
    interrupt: Arc<AtomicBool>,
}

/// One combination of values.
struct Run {
    name: String,
    swept: Vec<(String, String)>,
    folder: PathBuf,
    /// All that decides its result, as far as the sweep can see.
    task: Value,
}

/// Letters, digits and signs as they are, and the rest as in a web address.
fn escaped(text: &str) -> String {
    let escape = |letter: char| match letter.is_alphanumeric() || "+-._".contains(letter) {
        true => letter.to_string(),
        false => letter.to_string().bytes().map(|byte| format!("%{byte:02X}")).collect(),
    };
    text.chars().map(escape).collect()
}

fn read_json(path: &Path) -> Option<Value> {
    serde_json::from_slice(&std::fs::read(path).ok()?).ok()
}

impl Run {
    /// How the same task ended before, if it did.
    fn outcome(&self) -> Option<Value> {
        read_json(&self.folder.join(OUTCOME)).filter(|outcome| outcome["task"] == self.task)
    }

    fn is_finished(&self) -> bool {
        self.outcome().is_some_and(|outcome| outcome["error"].is_null())
    }
}

impl Sweep {
    /// The last parameter changes fastest.
    fn run(&self, mut index: usize) -> Run {
        let mut swept = Vec::new();
        for Values { name, values } in self.options.over.iter().rev() {
            swept.insert(0, (name.clone(), values[index % values.len()].clone()));
            index /= values.len();
        }
        let mut words: Vec<String> =
            swept.iter().map(|(name, value)| format!("{}={}", escaped(name), escaped(value))).collect();
        words.sort();
        let name = Some(words.join(",")).filter(|name| name.len() <= 200).unwrap_or_else(|| digest(&words.concat()));
        let settings: Map<String, Value> =
            swept.iter().chain(&self.options.set).map(|(name, value)| (name.clone(), value.as_str().into())).collect();
        Run {
            folder: self.folder.join(&name),
            name,
            swept,
            task: json!({ "script": digest(&self.script.1), "settings": settings }),
        }
    }

    /// Returns the error of a run that failed.
    fn execute(&self, run: &Run) -> std::io::Result<Option<String>> {
        // What another script or other parameters have finished is kept, where this run cannot resume from it.
        if read_json(&run.folder.join(OUTCOME)).is_some_and(|outcome| outcome["error"].is_null()) {
            let aside =
                (1..).map(|count| self.folder.join(format!("{}~{count}", run.name))).find(|aside| !aside.exists());
            std::fs::rename(&run.folder, aside.unwrap_or_default())?;
        }
        std::fs::create_dir_all(&run.folder)?;
        [OUTCOME, REPORT].iter().for_each(|name| _ = std::fs::remove_file(run.folder.join(name)));
        let (output, start) = (std::fs::File::create(run.folder.join(OUTPUT))?, Instant::now());
        let mut command = own_program::command()?;
        command
            .arg("run")
            .arg(&self.script.0)
            .args(["--alone", "--quiet", "--report", REPORT])
            .arg(format!("--threads={}", self.options.threads));
        command.args(run.swept.iter().chain(&self.options.set).map(|(name, value)| format!("--set={name}={value}")));
        command.current_dir(&run.folder).env("NO_COLOR", "1").env_remove("CLICOLOR_FORCE");
        let mut child = command.stdin(Stdio::null()).stdout(output.try_clone()?).stderr(output).spawn()?;
        let status = loop {
            if let Some(status) = child.try_wait()? {
                break status;
            }
            if self.interrupt.load(Relaxed) {
                // SAFETY: the child has not been waited for, so the number is still its own.
                unsafe { libc::kill(child.id() as libc::pid_t, libc::SIGTERM) };
                break child.wait()?;
            }
            std::thread::sleep((start.elapsed() / 20).clamp(Duration::from_millis(1), Duration::from_millis(100)));
        };
        let printed = String::from_utf8_lossy(&std::fs::read(run.folder.join(OUTPUT))?).into_owned();
        let said = printed.lines().rev().find_map(|line| line.strip_prefix("error: ")).map(String::from);
        let ending = status.code().map_or(status.to_string(), |code| format!("the exit code {code}"));
        let error = (!status.success()).then(|| said.unwrap_or_else(|| format!("it ended with {ending}")));
        let warnings = printed.lines().filter(|line| line.starts_with("warning: ")).count();
        let outcome =
            json!({ "task": run.task, "error": error, "warnings": warnings, "seconds": start.elapsed().as_secs_f64() });
        if status.success() || !self.interrupt.load(Relaxed) {
            // A file that is cut short is no JSON, and so marks nothing as finished.
            std::fs::write(run.folder.join(OUTCOME), outcome.to_string())?;
        }
        Ok(error)
    }

    /// Does this rank's share of the runs that are left, on several threads.
    fn work(&self, left: &[usize]) -> Vec<Problem> {
        let own: Vec<usize> = left.iter().copied().skip(ranks::rank()).step_by(ranks::count()).collect();
        let cores = ranks::cores();
        let (next, jobs) = (
            AtomicUsize::new(0),
            self.options.jobs.map_or((cores / usize::from(self.options.threads)).max(1), usize::from),
        );
        let job = || {
            while let Some(&index) = own.get(next.fetch_add(1, Relaxed)).filter(|_| !self.interrupt.load(Relaxed)) {
                let run = self.run(index);
                let error = self.execute(&run).map_err(|error| cannot_write(&run.folder, reason(&error)))?;
                if !self.options.quiet && !self.interrupt.load(Relaxed) {
                    let line = format!("{}: {}\n", run.name, if error.is_some() { "failed" } else { "finished" });
                    let _ = std::io::stderr().write_all(line.as_bytes());
                }
            }
            Ok(())
        };
        std::thread::scope(|scope| {
            let threads: Vec<_> = (0..jobs.min(own.len())).map(|_| scope.spawn(job)).collect();
            threads.into_iter().filter_map(|thread| thread.join().ok()?.err()).collect()
        })
    }

    /// The table, with its header; and a line for each run that failed.
    fn table(&self, count: usize) -> (Vec<Vec<String>>, Vec<String>) {
        let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), String::from);
        let (mut names, mut rows, mut failures) = (Vec::<String>::new(), Vec::new(), Vec::new());
        for run in (0..count).map(|index| self.run(index)) {
            let (outcome, mut values) = (run.outcome(), Vec::new());
            let status = match outcome.as_ref().map(|outcome| outcome["error"].as_str()) {
                None => "not run",
                Some(None) => "finished",
                Some(Some(error)) => {
                    failures.push(format!("  {}: {error}", run.name));
                    "failed"
                }
            };
            let report = read_json(&run.folder.join(REPORT)).filter(|_| status == "finished");
            for (name, value) in report
                .iter()
                .filter_map(Value::as_array)
                .flatten()
                .filter_map(|entry| Some((entry[0].as_str()?, &entry[1])))
            {
                let column = names.iter().position(|known| known == name).unwrap_or_else(|| {
                    names.push(name.into());
                    names.len() - 1
                });
                values.resize(values.len().max(column + 1), String::new());
                values[column] = text(value);
            }
            let [warnings, seconds] =
                ["warnings", "seconds"].map(|key| outcome.as_ref().and_then(|outcome| outcome[key].as_f64()));
            let seconds = seconds.map_or(String::new(), |seconds| format!("{seconds:.3}"));
            rows.push((
                run.swept,
                values,
                [status.into(), warnings.map_or(String::new(), |count| count.to_string()), seconds, run.name],
            ));
        }
        let parameters = self.options.over.iter().map(|values| values.name.clone());
        let header = parameters
            .chain(names.iter().cloned())
            .chain(["status", "warnings", "seconds", "folder"].map(String::from));
        let row = |(swept, mut values, rest): (Vec<(String, String)>, Vec<String>, [String; 4])| {
            values.resize(names.len(), String::new());
            swept.into_iter().map(|setting| setting.1).chain(values).chain(rest).collect()
        };
        ([header.collect()].into_iter().chain(rows.into_iter().map(row)).collect(), failures)
    }
}

pub fn sweep(options: Options, interrupt: Arc<AtomicBool>) -> Outcome<ExitCode> {
    let swept = options.over.iter().map(|values| (values.name.clone(), String::new()));
    let text = check_parameters(&options.script, swept.chain(options.set.iter().cloned()).collect())?;
    let count = options.over.iter().fold(1_usize, |count, values| count.saturating_mul(values.values.len()));
    if count > MOST_RUNS {
        return Err(Problem::new(format!("these values make {count} runs, and a sweep takes at most {MOST_RUNS}")));
    }
    let folder = options
        .out
        .clone()
        .unwrap_or_else(|| Path::new(options.script.file_name().unwrap_or_default()).with_extension("sweep"));
    let script = std::path::absolute(&options.script).unwrap_or_else(|_| options.script.clone());
    let threads = options.jobs.map(|jobs| usize::from(jobs) * usize::from(options.threads));
    ranks::binding_warning(threads).into_iter().for_each(|warning| report::warning(&warning.into()));
    let sweep = Sweep { options, script: (script, text), folder, interrupt };
    let _lock = ranks::lead(|| {
        let lock =
            std::fs::create_dir_all(&sweep.folder).and_then(|()| std::fs::File::create(sweep.folder.join(".lock")));
        let lock = lock.map_err(|error| cannot_write(&sweep.folder, reason(&error)))?;
        match lock.try_lock() {
            Err(std::fs::TryLockError::WouldBlock) => {
                Err(cannot_write(&sweep.folder, "another sweep is at work there"))
            }
            _ => Ok(lock),
        }
    })?;
    // One rank looks, so that all share out the same list.
    let mut wanted: Vec<f64> =
        (0..count).map(|index| f64::from(ranks::leads() && !sweep.run(index).is_finished())).collect();
    ranks::sum(&mut wanted);
    let left: Vec<usize> = (0..count).filter(|&index| wanted[index] != 0.0).collect();
    sweep.work(&left).into_iter().next().map_or(Ok(()), Err)?;
    if ranks::leads() && read_text(&sweep.script.0, u32::MAX.into()).is_ok_and(|text| text != sweep.script.1) {
        let warning = Problem::new("the script was changed during the sweep, and later runs read the new text");
        report::warning(&warning.help("if the change bears on the results, remove the sweep's folder").into());
    }
    let [signal] = ranks::max([signals::received().map_or(0.0, f64::from)]);

    let ((table, failures), path) =
        (sweep.table(if ranks::leads() { count } else { 0 }), sweep.folder.join("results.csv"));
    write_cells(&path, table.iter().cloned())?;
    let finished = table.iter().filter(|row| row[row.len() - 4] == "finished").count();
    let earlier = if left.len() < count { format!(", {} of them earlier", count - left.len()) } else { String::new() };
    let warned = table[1..].iter().filter(|row| !["", "0"].contains(&row[row.len() - 3].as_str())).count();
    let warned = if warned > 0 { format!("; {warned} gave warnings") } else { String::new() };
    console::print(&format!("{finished} of {count} runs finished{earlier}{warned}; the table is {}", path.display()));
    if signal > 0.0 {
        return Ok((128 + signal as u8).into());
    }
    ranks::lead(|| match failures.len() {
        0 if finished == count => Ok(()),
        0 => Err(Problem::new("some runs left no outcome").help("every rank must see the same folder")),
        failed => Err(Problem::new(format!("{failed} of the runs failed:\n{}", failures.join("\n")))
            .help(format!("each folder has its run's {OUTPUT}; the same command tries only these again"))),
    })?;
    Ok(ExitCode::SUCCESS)
}
