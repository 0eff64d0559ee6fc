//! Where a run's time goes. At each moment one activity is charged, so the shares add up.

use std::sync::Mutex;
use std::time::Instant;

use super::lock::lock;

#[derive(Clone, Copy, PartialEq)]
pub enum Activity {
    Script,
    SetUp,
    Steps,
    Monitors,
    Frames,
    Analysis,
    Pictures,
    Files,
}

const LABELS: [&str; 8] = [
    "the script itself",
    "compiling and set-up",
    "time steps",
    "monitors",
    "records and histories",
    "analysis",
    "pictures",
    "saving and loading",
];

struct Ledger {
    seconds: [f64; LABELS.len()],
    activity: Activity,
    since: Instant,
    cell_steps: f64,
}

/// Does nothing unless it is wanted.
pub struct Timings(Option<Mutex<Ledger>>);

impl Timings {
    pub fn new(wanted: bool) -> Timings {
        let ledger =
            Ledger { seconds: [0.0; LABELS.len()], activity: Activity::Script, since: Instant::now(), cell_steps: 0.0 };
        Timings(wanted.then(|| ledger.into()))
    }

    /// Returns the activity until now.
    fn switch(&self, activity: Activity) -> Activity {
        let Some(mut ledger) = self.0.as_ref().map(lock) else { return activity };
        let now = Instant::now();
        let (before, since) = (ledger.activity, ledger.since);
        ledger.seconds[before as usize] += (now - since).as_secs_f64();
        (ledger.activity, ledger.since) = (activity, now);
        before
    }

    pub fn charge<T>(&self, activity: Activity, work: impl FnOnce() -> T) -> T {
        let before = self.switch(activity);
        let result = work();
        self.switch(before);
        result
    }

    pub fn count(&self, cell_steps: f64) {
        if let Some(mut ledger) = self.0.as_ref().map(lock) {
            ledger.cell_steps += cell_steps;
        }
    }

    pub fn report(&self) -> Option<String> {
        self.switch(Activity::Script);
        let ledger = lock(self.0.as_ref()?);
        let total: f64 = ledger.seconds.iter().sum();
        let line =
            |(label, seconds): (&str, f64)| format!("{label:<24}{seconds:9.3} s{:5.0}%", 100.0 * seconds / total);
        let spent = LABELS.into_iter().zip(ledger.seconds).filter(|entry| entry.1 > 0.0);
        let mut lines: Vec<String> = spent.chain([("in all", total)]).map(line).collect();
        if ledger.cell_steps > 0.0 {
            let cost = 1e9 * ledger.seconds[Activity::Steps as usize] / ledger.cell_steps;
            lines.push(format!("{:.2e} cells times steps, at {cost:.1} ns each", ledger.cell_steps));
        }
        Some(lines.join("\n"))
    }
}
