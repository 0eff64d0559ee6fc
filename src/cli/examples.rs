//! The scripts of `scripts/`, which the binary carries with it.

use std::path::Path;

use crate::files::write_atomically;
use crate::model::{Outcome, Problem};
use crate::text::nearest;

macro_rules! examples {
    ($($name:literal),* $(,)?) => { [$(($name, include_str!(concat!("../../scripts/", $name, ".rhai")))),*] };
}

const EXAMPLES: &[(&str, &str)] = &examples![
    "bump",
    "temporal_boundary",
    "temporal_coating",
    "time_crystal",
    "moving_front",
    "luminal_grating",
    "fresnel_drag",
    "kerr_shock",
    "third_harmonic",
    "directional_coupler",
    "rotating_medium",
    "modulator",
    "bragg_mirror",
    "sudden_plasma",
    "band_diagram",
    "resonant_time_crystal",
    "ring_resonator",
    "holey_cavity",
    "modulated_sheet",
    "modulated_metasurface",
    "isolator",
    "scatterers",
    "crystal_dipole",
    "paper_vibrating",
    "paper_moving_bump",
    "paper_nonlinear",
    "paper_2d",
    "against_fdtd"
];

/// Each name with the first line of its script.
pub fn listing() -> String {
    let line = |(name, text): &(&str, &str)| {
        format!("  {name:<22}{}\n", text.lines().next().unwrap_or("").trim_start_matches("// "))
    };
    format!(
        "{}\n`fizeau examples NAME` writes NAME.rhai into this folder.",
        EXAMPLES.iter().map(line).collect::<String>()
    )
}

pub fn write(name: &str) -> Outcome<String> {
    let name = name.trim_end_matches(".rhai");
    let Some((_, text)) = EXAMPLES.iter().find(|example| example.0 == name) else {
        let close = nearest(name, EXAMPLES.iter().map(|example| example.0));
        return Err(Problem::new(format!("there is no example \"{name}\""))
            .help(close.map_or("`fizeau examples` lists them".into(), |close| format!("did you mean {close}?"))));
    };
    let file = format!("{name}.rhai");
    if std::fs::read(&file).is_ok_and(|present| present != text.as_bytes()) {
        return Err(
            Problem::new(format!("{file} is already here, with other contents")).help("rename or remove it first")
        );
    }
    write_atomically(Path::new(&file), text.as_bytes())?;
    Ok(format!("wrote {file}; run it with: fizeau {file}"))
}
