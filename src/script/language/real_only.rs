//! What to say when an option that must be real is given a complex value.

use num_complex::Complex64;

use crate::model::{Component, PoleKind, Problem};
use crate::text::{complex_number, number};

/// The error for the option `name`. The value and its place, such as "x = 2", are given where they are known.
pub fn complex_for_real(name: &str, value: Option<Complex64>, place: &str) -> Problem {
    let what = value.map_or("complex".into(), complex_number);
    let place = if place.is_empty() { String::new() } else { format!(" at {place}") };
    let (reason, help) = match (about_material(name, value), drives_fields(name)) {
        (Some(help), _) => ("a medium acts in time, so its coefficients are real", help),
        (_, true) => (
            "the fields are real on a grid without `k`",
            "take the real part, `(..).re`, in a closure; or give the grid a `k`, such as `k: #{ y: 0.3 }`".into(),
        ),
        _ => ("it must be real", "take `.re`, `.im` or `abs(..)` of it".into()),
    };
    // An entry of a tensor is part of its option.
    let option = name.split_once('_').filter(|(_, entry)| is_entry(entry)).map_or(name, |parts| parts.0);
    Problem::new(format!("{name} is {what}{place}, but {reason}")).help(help).about(option)
}

/// Whether no grid would make a complex value right for this option.
pub fn is_always_real(name: &str) -> bool {
    about_material(name, None).is_some()
}

fn is_entry(text: &str) -> bool {
    text.len() == 2 && text.chars().all(|axis| "xyz".contains(axis))
}

fn drives_fields(name: &str) -> bool {
    ["E", "H", "signal", "profile"].contains(&name)
        || Component::all().any(|component| component.to_string() == name || component.current() == name)
}

/// How to say what a complex coefficient would mean at one frequency, with exp(−iωt).
fn about_material(name: &str, value: Option<Complex64>) -> Option<String> {
    let (stem, ending) = name.split_once('_').unwrap_or((name, ""));
    let is_magnetic = ending == "m" || stem == "mu";
    let (sigma, chi, vacuum) = if is_magnetic { ("sigma_m", "chi_m", "mu0") } else { ("sigma", "chi", "eps0") };
    let [re, im] = value.map_or(["re".into(), "im".into()], |value| [value.re, value.im].map(number));
    let at_omega = format!("at the angular frequency omega (in SI, `omega * {vacuum}`)");
    let is_of_pole = PoleKind::ALL.iter().any(|kind| kind.names().any(|own| own == name));
    Some(match (stem, value) {
        _ if is_of_pole => "a pole's loss is its damping: `gamma` of `drude` and `lorentz`, or `tau` of `debye`".into(),
        ("eps", Some(eps)) if eps.re <= 0.0 && !is_entry(ending) => {
            // ε = 1 − ωp²/(ω² + iγω).
            let gamma = eps.im / (1.0 - eps.re);
            let [wp, gamma] = [((1.0 - eps.re) * (1.0 + gamma * gamma)).sqrt(), gamma].map(number);
            format!(
                "a metal is a pole: `poles: [drude(#{{ wp: {wp} * omega, gamma: {gamma} * omega }})]` with eps = 1 \
                 has this value at the angular frequency omega"
            )
        }
        ("eps" | "mu", _) if is_entry(ending) && ending[..1] != ending[1..] => {
            format!("a tensor is real and symmetric; loss is `{sigma}`, or `poles`, and is the same along every axis")
        }
        ("eps" | "mu", _) => format!(
            "loss is a conductivity: `{stem}: {re}, {sigma}: {im} * omega` has this value {at_omega}; \
             over a band, use `poles`"
        ),
        ("chi", _) => format!("loss is a conductance: `{chi}: {re}, {sigma}: {im} * omega` has this value {at_omega}"),
        ("sigma", _) => {
            let side = if is_magnetic { "mu" } else { "eps" };
            format!(
                "write `{sigma}: {re}`, and subtract {im} / omega from `{side}`, or from a sheet's `{chi}`, {at_omega}; \
                 over a band, use `poles` such as `drude`"
            )
        }
        ("chi2" | "chi3" | "D" | "B", _) => format!(
            "this response is instantaneous, so it has no phase and no loss; give its real part, `{name}: {re}`, \
             and linear loss as `{sigma}` or `poles`"
        )
        .replace(&format!(", `{name}: re`,"), ","),
        _ => return None,
    })
}
