//! What scripts can call: one file for each kind of object. Their help is in `../help/records`.

mod checkpoint;
mod complex;
mod field;
mod formula_options;
mod grid;
mod history;
mod library;
mod medium;
mod modes;
mod monitor;
mod parameters;
mod plot;
mod pole;
mod pulse;
mod report;
mod resonances;
mod run;
mod sample;
mod save;
mod scattering;
mod sheet;
mod solver;
mod source;
mod spectra;
mod study;
mod table;

use super::language::Registry;

pub fn register(registry: &mut Registry) {
    checkpoint::register(registry);
    complex::register(registry);
    field::register(registry);
    grid::register(registry);
    history::register(registry);
    library::register(registry);
    medium::register(registry);
    pole::register(registry);
    sheet::register(registry);
    modes::register(registry);
    monitor::register(registry);
    parameters::register(registry);
    plot::register(registry);
    pulse::register(registry);
    report::register(registry);
    resonances::register(registry);
    run::register(registry);
    sample::register(registry);
    save::register(registry);
    scattering::register(registry);
    solver::register(registry);
    source::register(registry);
    spectra::register(registry);
    study::register(registry);
    table::register(registry);
}
