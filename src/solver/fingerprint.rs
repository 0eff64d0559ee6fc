//! Tells whether a checkpoint belongs to a run, and if not, what differs.
//!
//! Formulas are compared by their values, since a later release may build other graphs from the same script.

use crate::expr::{Formula, Graph, Point, Unary, Var};
use crate::model::{AXES, Archive, Component, Law, Medium, Named, Pulse, Side, Source};
use crate::numerics::Stepper;
use crate::physics::System;
use crate::problem::{Outcome, Problem};
use crate::schemes::{Method, Setup};
use crate::text::{list, number};

const POINTS: usize = 256;
/// The relative difference that rounding can explain.
const ROUNDING: f64 = 1e-10;

/// Each thing that must be the same to the letter, with its value.
fn facts(setup: &Setup) -> Vec<(String, String)> {
    let (view, mut facts) = (&setup.view, Vec::new());
    facts.push(("the grid".into(), format!("{}D", view.dimensions())));
    facts.push(("`units`".into(), view.units.name().into()));
    facts.push(("`k`".into(), view.k.map_or("not set".into(), |k| format!("{k:?}"))));
    for ((axis, name), layers) in view.axes().iter().zip(AXES).zip(setup.layers) {
        facts.push((format!("the range of {name}"), format!("[{:?}, {:?}]", axis.low, axis.high)));
        facts.push((format!("`cells` along {name}"), axis.cells.to_string()));
        facts.push((format!("`boundary` along {name}"), axis.boundary.map(Named::name).join(", ")));
        facts.push((format!("`pml` along {name}"), format!("{} and {} cells", layers[0], layers[1])));
    }
    facts.extend(setup.settings.options().into_iter().map(|(option, value)| (format!("`{option}`"), value)));
    facts.extend(setup.settings.max_dt.is_infinite().then(|| ("`max_dt`".into(), "not set".into())));
    let or_none = |text: String| if text.is_empty() { "empty".into() } else { text };
    let poles = setup.medium.all_poles().into_iter().map(|(pole, _)| pole.kind.name);
    facts.push(("`poles`".into(), or_none(list(poles, "and"))));
    let sheets = setup.medium.sheets.iter().map(|sheet| format!("{} = {:?}", AXES[sheet.axis], sheet.position));
    facts.push(("`sheets`".into(), or_none(list(sheets, "and"))));
    let currents = setup.all_currents().map(|entry| entry.0.current());
    facts.push(("the list of the sources' currents".into(), or_none(list(currents, "and"))));
    for (side, tensor) in Side::BOTH.into_iter().zip(&setup.medium.tensors) {
        let kind = match setup.medium.law(side) {
            Law::Free(_) => "a closure",
            _ if tensor.is_some() => "a polynomial with a tensor",
            _ => "a polynomial",
        };
        facts.push((format!("the law of {}", side.flux()), kind.into()));
    }
    facts
}

/// Places all over the grid, at times from the start to long after `t`, and at fields of every strength.
fn points(setup: &Setup, t: f64) -> Vec<Point> {
    let point = |index: usize| {
        let ([x, y, z], share) = (setup.grid.scattered(index), index as f64 / POINTS as f64);
        let later = t + setup.grid.crossing_time() * 1e-3 * 1e6_f64.powf(share);
        [x, y, z, if index.is_multiple_of(2) { later } else { t * share }, 1e-3 * 1e13_f64.powf((share * 7.3).fract())]
    };
    (0..POINTS).map(point).collect()
}

/// For each formula, a weighted sum over all cells and the sum of its magnitude: these see a change of one cell.
fn sums(setup: &Setup, formulas: &[(&str, &Formula)], t: f64) -> Vec<f64> {
    let graph = &Graph::default();
    let phases = setup
        .grid
        .axes()
        .iter()
        .enumerate()
        .map(|(axis, line)| (graph.var(Var::Space(axis)) - line.low) * ([0.731, 1.113, 1.777][axis] / line.step()));
    let weight = graph.sum(phases).apply(Unary::Sin) + 2.0;
    let term = |(_, formula): &(&str, &Formula)| {
        let value = graph.import(formula).substitute(Var::Input(0), graph.constant(1.0));
        [value * weight, value.apply(Unary::Abs)]
    };
    let outputs: Vec<_> = formulas.iter().flat_map(term).collect();
    let mut sums = vec![0.0; outputs.len()];
    setup.visit_medium(&outputs, t, |output, _, values| sums[output] += values.iter().sum::<f64>());
    setup.part.sum(&mut sums);
    sums
}

fn agree(a: f64, b: f64, size: f64) -> bool {
    a == b || (a - b).abs() <= ROUNDING * size || (a.is_nan() && b.is_nan())
}

/// Numbers that tell what the pulses at t = 0 are.
pub fn beginning(setup: &Setup, pulses: &[(f64, Pulse)]) -> Vec<f64> {
    let graph = &Graph::default();
    let total = |component, part: usize| {
        graph.sum(pulses.iter().filter(|added| added.0 == 0.0).map(|added| added.1.outlines(graph, component)[part]))
    };
    let parts = 0..if setup.view.is_complex() { 2 } else { 1 };
    let totals: Vec<Formula> =
        parts.flat_map(|part| Component::all().map(move |own| total(own, part).formula())).collect();
    sums(setup, &totals.iter().map(|total| ("", total)).collect::<Vec<_>>(), 0.0)
}

pub fn begin_alike(a: &[f64], b: &[f64]) -> bool {
    a.chunks_exact(2).zip(b.chunks_exact(2)).all(|(a, b)| agree(a[0], b[0], b[1]))
}

fn spellings(formulas: &[(&str, &Formula)]) -> String {
    formulas.iter().map(|entry| format!("{:x} ", entry.1.digest())).collect()
}

/// The run as the user wrote it. A one-way source stands for what it was asked for by its nominal currents: those
/// in vacuum, or for a checkpoint that does not say so, in the medium that it was added to.
fn as_written(setup: &Setup, in_vacuum: bool) -> Setup {
    let empty = || Law::Polynomial([1.0, 0.0, 0.0].map(Formula::constant));
    let vacuum = Medium { units: setup.medium.units, ..Medium::new([empty(), empty()]) };
    let nominal = |source: &Source| {
        let wave = source.wave.as_ref()?;
        wave.nominal(&setup.view, if in_vacuum { &vacuum } else { &wave.first_medium }).ok()
    };
    let sources = setup.sources.iter().map(|source| nominal(source).unwrap_or_else(|| source.clone())).collect();
    setup.solving(System { medium: setup.written.clone(), sources, ..setup.system.clone() })
}

/// The method of the run that was described, unless it is one that must be asked for by name.
pub fn method(saved: &Archive) -> Option<Method> {
    let name = saved.text("facts").ok()?.lines().find_map(|line| line.strip_prefix("`method`\t"))?;
    Method::AUTOMATIC.into_iter().find(|method| method.name() == name)
}

pub fn describe(setup: &Setup, t: f64) -> Archive {
    let setup = &as_written(setup, true);
    let (mut archive, formulas, points) = (Archive::default(), setup.formulas(), points(setup, t));
    archive.put_text("sources", "in vacuum");
    archive
        .put_text("facts", facts(setup).iter().map(|(name, value)| format!("{name}\t{value}\n")).collect::<String>());
    archive.put_text("spellings", spellings(&formulas));
    archive.put("points", points.concat());
    archive.put("values", formulas.iter().flat_map(|entry| points.iter().map(|point| entry.1.at(point))));
    archive.put("sums", sums(setup, &formulas, t));
    archive
}

/// Fails if the run that `saved` describes is another. Warns if its formulas agree but are written differently.
pub fn compare(setup: &Setup, t: f64, saved: &Archive) -> Outcome<Option<Problem>> {
    let differs = |what: String| Problem::new(what).help("set the solver up as it was when the checkpoint was written");
    let setup = &as_written(setup, saved.text("sources").is_ok());
    let own = facts(setup);
    let text = saved.text("facts")?;
    // A checkpoint that names no stepper is of SSPRK(10,4), and one that names no k has none.
    let implied =
        [("`stepper`", Stepper::Ssprk4.name()), ("`k`", "not set")].into_iter().filter(|fact| !text.contains(fact.0));
    for (name, there) in text.lines().filter_map(|line| line.split_once('\t')).chain(implied) {
        if let Some((_, here)) = own.iter().find(|fact| fact.0 == name && fact.1 != there) {
            return Err(differs(format!("{name} is {there} in the checkpoint, but {here} here")));
        }
    }
    let (formulas, (points, _)) = (setup.formulas(), saved.list("points")?.as_chunks::<5>());
    let (values, saved_sums) = (saved.list("values")?, saved.list("sums")?);
    if points.is_empty() || values.len() != formulas.len() * points.len() || saved_sums.len() != 2 * formulas.len() {
        return Err(Archive::damaged("values"));
    }

    for ((name, formula), values) in formulas.iter().zip(values.chunks(points.len())) {
        // A free law's values span many powers of ten, so each is judged alone.
        let is_law = ["D", "B"].contains(name);
        let largest =
            values.iter().filter(|value| value.is_finite()).fold(0.0, |size: f64, value| size.max(value.abs()));
        for (point, &there) in points.iter().zip(values) {
            let here = formula.at(point);
            if !agree(here, there, 100.0 * if is_law { there.abs() } else { largest }) {
                let shown = if number(here) == number(there) { |value: f64| value.to_string() } else { number };
                let place = setup.grid.place([point[0], point[1], point[2]], point[3]);
                return Err(differs(format!(
                    "{name} is {} in the checkpoint, but {} here, at {place}",
                    shown(there),
                    shown(here)
                )));
            }
        }
    }
    for (((name, _), here), there) in formulas.iter().zip(sums(setup, &formulas, t).chunks(2)).zip(saved_sums.chunks(2))
    {
        if !agree(here[0], there[0], there[1]) {
            return Err(differs(format!("{name} differs from the checkpoint's in some cells, at t = {}", number(t))));
        }
    }
    let spelt = spellings(&formulas);
    let respelt =
        formulas.iter().zip(spelt.split(' ').zip(saved.text("spellings")?.split(' '))).find(|(_, (a, b))| a != b);
    Ok(respelt.map(|((name, _), _)| {
        Problem::new(format!(
            "{name} is another formula than the checkpoint's, though the two agree wherever they were compared"
        ))
    }))
}
