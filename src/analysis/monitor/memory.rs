//! What a monitor has gathered, into a checkpoint and back.

use super::{Extent, Integrator, Kind, Monitor, Pulses};
use crate::model::{AXES, Archive, Outcome};
use crate::solver::Solver;

impl Monitor {
    /// What is watched, in words. A monitor can take over from another only if this is the same.
    pub fn identity(&self) -> String {
        let kind = ["probe", "fourier monitor", "flux monitor", "budget", "far field"][self.plan.kind as usize];
        let frequencies = self.plan.frequencies.as_ref().map_or(String::new(), |frequencies| {
            let during = frequencies.during.map_or(String::new(), |times| format!(" during {times:?}"));
            format!(" for {} {:?}{during}", frequencies.axis.name, frequencies.axis.values)
        });
        format!("{kind}{}{frequencies}", describe(&self.plan.place))
    }

    /// Whether this is the monitor that was remembered.
    pub fn continues(&self, saved: &Archive) -> bool {
        let same_names =
            |names: &str| names.is_empty() || self.plan.names.as_ref().is_none_or(|own| own.join(" ") == names);
        saved.text("identity").is_ok_and(|identity| identity == self.identity())
            && (matches!(self.plan.kind, Kind::Flux | Kind::Budget | Kind::FarField)
                || saved.text("names").is_ok_and(same_names))
    }

    pub fn remember(&self, solver: &Solver) -> Archive {
        let mut archive = Archive::default();
        archive.put_text("identity", self.identity());
        archive.put_text("names", self.plan.names.as_ref().map_or(String::new(), |names| names.join(" ")));
        archive.put("status", [self.width as f64, f64::from(self.revision == Some(solver.revision()))]);
        archive.put("times", self.times.iter().flat_map(|&(t, after_jump)| [t, f64::from(after_jump)]));
        archive.put("series", self.series.iter().copied());
        archive.put("transform", self.transform.iter().copied());
        self.pulses.remember(solver, self.times.len(), &mut archive);
        archive.put_part("integrator", self.integrator.remember());
        archive
    }

    /// The monitor that was remembered, reading the restored `solver`.
    pub fn recalled(&self, mut saved: Archive, solver: &Solver) -> Outcome<Monitor> {
        let mut monitor = Monitor::new(self.plan.clone());
        let (names, [width, current]) = (saved.text("names")?, saved.get("status")?);
        if !names.is_empty() {
            monitor.plan.names = Some(names.split(' ').map(String::from).collect());
        }
        monitor.attach(solver)?;
        monitor.revision = if current == 0.0 { monitor.revision } else { Some(solver.revision()) };
        monitor.width = width as usize;
        monitor.times = saved.list("times")?.chunks_exact(2).map(|sample| (sample[0], sample[1] != 0.0)).collect();
        (monitor.series, monitor.transform) = (saved.list("series")?.to_vec(), saved.list("transform")?.to_vec());
        monitor.integrator = Integrator::recalled(&saved.take_part("integrator").unwrap_or_default())?;
        if Some(monitor.series.len()) != monitor.width.checked_mul(monitor.times.len()) {
            return Err(Archive::damaged("series"));
        }
        monitor.pulses = Pulses::recalled(&saved, solver);
        if self.plan.kind == Kind::Budget {
            monitor.adopt_budget()?;
        }
        Ok(monitor)
    }
}

/// Such as " at x = 5.0, y in [0.0, 2.0]"; empty for the whole grid.
pub fn describe(place: &super::Place) -> String {
    let part = |(extent, name): (&Extent, &str)| match extent {
        Extent::All => None,
        Extent::At(position) => Some(format!("{name} = {position:?}")),
        Extent::Range(range) => Some(format!("{name} in {range:?}")),
    };
    let parts: Vec<String> = place.iter().zip(AXES).filter_map(part).collect();
    if parts.is_empty() { String::new() } else { format!(" at {}", parts.join(", ")) }
}
