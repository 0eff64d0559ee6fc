//! `sample`: a closure or a medium as a field.

use ndarray::ArrayD;

use super::field::{points_of, value};
use super::medium::MediumHandle;
use crate::analysis::{ComplexField, Coordinate, Field};
use crate::expr::{Deps, Formula, Graph};
use crate::model::{AXES, Grid, Outcome, Problem, Side, Units};
use crate::run::lock;
use crate::script::language::{Argument, Call, Fallible, Function, Region, Registry};

const MOST_POINTS: f64 = 2e8;

pub fn register(registry: &mut Registry) {
    registry.function("sample", 2..=2, |call| {
        let (what, place) = (call.argument(0, "what `sample` is given"), call.argument(1, ""));
        let blank = match (place.as_object::<Grid>(), points_of(place)) {
            (Some(grid), _) => Field {
                unit: (grid.units == Units::Si).then(String::new),
                ..blank(Coordinate::of_grid(grid, false), vec![("t".into(), 0.0)])?
            },
            (_, Some(field)) => field.clone(),
            _ => ranges(call)?,
        };
        let named =
            |name: &str| Field { name: name.into(), unit: blank.unit.as_ref().map(|_| String::new()), ..blank.clone() };
        Ok(match what.as_object::<MediumHandle>() {
            Some(medium) => {
                let formula = coefficient(medium, Side::Electric, &region(&blank))?;
                value(named("eps").like(&formula, call.session.hardware.isa)?)
            }
            None => match sampled(what, "`sample`", &named("value"))? {
                (re, Some(im)) => ComplexField { re, im }.into(),
                (re, None) => value(re),
            },
        })
    });
}

/// A number or closure like a field: its real part, and its imaginary part if it is complex.
pub fn sampled(what: Argument, name: &str, model: &Field) -> Fallible<(Field, Option<Field>)> {
    let (function, isa) = (Function::new(what, "")?, what.call.session.hardware.isa);
    let [re, im] = function.compile_complex(name, &region(model))?;
    // An interpreted closure shows its kind only as it is sampled.
    let re = model.like(&re, isa)?;
    Ok((re, function.is_complex().then(|| model.like(&im, isa)).transpose()?))
}

/// Where a closure will be evaluated for a field.
fn region(field: &Field) -> Region {
    let range = |name: &str| {
        field.fixed(name).map(|value| [value; 2]).or_else(|| Some(field.coordinates[field.axis(name).ok()?].range()))
    };
    let [start, end] = range("t").unwrap_or_default();
    Region { space: AXES.map(range), t: start, duration: 0.1 * (end - start) }
}

fn blank(coordinates: Vec<Coordinate>, fixed: Vec<(String, f64)>) -> Outcome<Field> {
    let shape: Vec<usize> = coordinates.iter().map(|coordinate| coordinate.values.len()).collect();
    if shape.iter().map(|&size| size as f64).product::<f64>() > MOST_POINTS {
        return Err(Problem::new(format!("`sample` takes at most {MOST_POINTS:e} points")));
    }
    Ok(Field { name: String::new(), values: ArrayD::zeros(shape), coordinates, fixed, unit: None })
}

fn spaced(name: &str, [low, high]: [f64; 2], count: usize) -> Coordinate {
    Coordinate::new(name, (0..count).map(|index| low + (high - low) * index as f64 / (count - 1) as f64).collect())
}

fn ranges(call: &Call) -> Outcome<Field> {
    let options = call.options(1, "sample")?;
    let (ranges, fixed): (Vec<Argument>, Vec<Argument>) = ["t", "x", "y", "z"]
        .into_iter()
        .filter_map(|name| options.get(name))
        .partition(|given| given.array().is_some());
    let count = options.read("points", Argument::count)?.unwrap_or(if ranges.len() > 2 { 65 } else { 513 });
    if ranges.is_empty() || count < 2 || (count as f64).powi(ranges.len() as i32) > MOST_POINTS {
        return Err(Problem::new(format!(
            "`sample` needs a range for at least one of x, y, z and t, and from 2 to {MOST_POINTS:e} points"
        )));
    }
    let coordinates =
        ranges.iter().map(|given| Ok(spaced(given.name, given.range()?, count))).collect::<Outcome<_>>()?;
    blank(coordinates, fixed.iter().map(|given| Ok((given.name.into(), given.number()?))).collect::<Outcome<_>>()?)
}

/// ε or μ for weak fields.
fn coefficient(medium: &MediumHandle, side: Side, region: &Region) -> Fallible<Formula> {
    let units = lock(&medium.grid).as_ref().map_or(Units::Normalized, |grid| grid.units);
    Ok(medium.within(region, units)?.relative(&Graph::default(), side).formula())
}

/// A medium's ε or μ over the variables that it depends on: across the grid that it was last used
/// on and the time that light needs to cross it, or else from 0 to 10.
pub fn portrait(call: &Call, medium: &MediumHandle, side: Side) -> Fallible<Field> {
    let anywhere = Region { space: [Some([0.0, 10.0]); 3], t: 0.0, duration: 10.0 };
    let region = lock(&medium.grid).as_ref().map_or(anywhere, |grid| Region::of(grid, 0.0, true));
    let formula = coefficient(medium, side, &region)?;
    let (mut axes, timed): (Vec<usize>, bool) = (formula.deps().axes().collect(), formula.deps().meets(Deps::TIME));
    axes.extend((axes.is_empty() && !timed).then_some(0));
    let range = |axis: usize| region.space[axis].unwrap_or([0.0, 10.0]);
    let mut coordinates = Vec::from_iter((timed && axes.len() < 2).then(|| spaced("t", [0.0, region.duration], 513)));
    coordinates.extend(axes.iter().take(2).map(|&axis| spaced(AXES[axis], range(axis), 513)));
    let mut fixed = Vec::from_iter((timed && axes.len() > 1).then(|| ("t".to_owned(), 0.0)));
    fixed.extend((axes.len() > 2).then(|| ("z".to_owned(), 0.5 * (range(2)[0] + range(2)[1]))));
    let unit = lock(&medium.grid).as_ref().filter(|grid| grid.units == Units::Si).map(|_| String::new());
    Ok(Field {
        unit,
        name: side.coefficients()[0].into(),
        ..blank(coordinates, fixed)?.like(&formula, call.session.hardware.isa)?
    })
}
