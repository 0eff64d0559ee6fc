//! What the program says about its own functions: their records, and the choices for a mistyped name.

pub mod records;

use crate::text::{list, nearest};

/// "did you mean ..? the choices are ..".
pub fn choices(typed: &str, known: &[&str], quote: &str, lead: &str) -> String {
    let all = format!("{lead} {}", list(known.iter().map(|name| format!("{quote}{name}{quote}")), "and"));
    let synonyms = [
        ("epsilon", "eps"),
        ("ε", "eps"),
        ("permittivity", "eps"),
        ("μ", "mu"),
        ("permeability", "mu"),
        ("χ2", "chi2"),
        ("χ3", "chi3"),
        ("dt", "max_dt"),
        ("dt", "every"),
        ("courant", "cfl"),
        ("integrator", "stepper"),
        ("nx", "cells"),
        ("bc", "boundary"),
        ("wall", "pec"),
        ("absorbing", "open"),
    ];
    let meant = synonyms.into_iter().find(|pair| pair.0 == typed && known.contains(&pair.1)).map(|pair| pair.1);
    meant
        .or_else(|| nearest(typed, known.iter().copied()))
        .map_or(all.clone(), |close| format!("did you mean {quote}{close}{quote}? {all}"))
}
