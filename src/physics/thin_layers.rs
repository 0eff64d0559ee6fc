//! Sheets as thin layers, and thin layers as sheets: each scheme gets what it treats best.

use crate::expr::{Binary, Crossings, Deps, Formula, Graph, Node, Unary, Var};
use crate::model::{Axis, Grid, Law, MAGNITUDE, Medium, Role, Sheet, Side};

/// In cells: the thickness that a sheet is given, and the most that a layer may have to be taken for one.
const SHEET_THICKNESS: f64 = 1e-3;
const THIN: f64 = 0.99;
/// The same for a dielectric layer, whose answer to a normal field is then lost. It must have this contrast, beyond which
/// smoothing spreads it over two cells, and lie this many cells from any other sheet that holds charge.
const THIN_DIELECTRIC: f64 = 0.5;
const DENSE: f64 = 14.0;
const APART: f64 = 9.0;
/// A stack of more thin layers than this stays a part of the volume.
const MOST_LAYERS: usize = 8;
const MOST_FACES: usize = 64;

/// The medium with each sheet as a very thin layer.
pub fn sheets_as_layers(mut medium: Medium, grid: &Grid) -> Medium {
    let graph = &Graph::default();
    for sheet in std::mem::take(&mut medium.sheets) {
        // One that lies on a wall is moved inside.
        let Some(line) = grid.axes().get(sheet.axis) else { continue };
        let thickness = SHEET_THICKNESS * line.step();
        let middle = sheet.position.max(line.low + thickness).min(line.high - thickness);
        let is_inside =
            (graph.var(Var::Space(sheet.axis)) - middle).apply(Unary::Abs).less(graph.constant(0.5 * thickness));
        let layer =
            |formula: &Formula, factor: f64| is_inside.select(graph.import(formula) * factor, graph.constant(0.0));
        let add = |sum: &mut Formula, part: Node| *sum = (graph.import(sum) + graph.node(part.id)).formula();
        for side in Side::BOTH.map(|side| side as usize) {
            add(&mut medium.conductivities[side], layer(&sheet.conductances[side], thickness.recip()));
            let added = layer(&sheet.susceptibilities[side], thickness.recip());
            match &mut medium.laws[side] {
                Law::Polynomial([linear, ..]) => add(linear, added),
                Law::Free(law) => add(law, added * graph.var(MAGNITUDE) * medium.units.vacuum(Side::BOTH[side])),
            }
            medium.tensors[side]
                .iter_mut()
                .for_each(|tensor| (0..3).for_each(|axis| add(&mut tensor[axis][axis], added)));
        }
        for mut pole in sheet.poles {
            for (&(_, role), parameter) in pole.kind.parameters.iter().zip(&mut pole.parameters) {
                match role {
                    Role::PlasmaFrequency => *parameter = layer(parameter, thickness.sqrt().recip()).formula(),
                    Role::Susceptibility => *parameter = layer(parameter, thickness.recip()).formula(),
                    Role::Frequency | Role::Damping | Role::Time => {}
                }
            }
            medium.poles.push(pole);
        }
    }
    medium
}

/// The medium with each flat, conducting or dense layer that is thinner than a cell as a sheet, and with one sheet on each plane.
pub fn layers_as_sheets(mut medium: Medium, grid: &Grid) -> Medium {
    let (graph, mut sheets) = (&Graph::default(), std::mem::take(&mut medium.sheets));
    for (side, (axis, line)) in (0..2).flat_map(|side| grid.axes().iter().enumerate().map(move |entry| (side, entry))) {
        let (place, hair) = (graph.var(Var::Space(axis)), 1e-9 * line.step());
        for [low, high] in thin_layers(graph.import(&medium.conductivities[side]), axis, line) {
            let (conductivity, position) = (graph.import(&medium.conductivities[side]), 0.5 * (low + high));
            let at = |position: f64| conductivity.substitute(Var::Space(axis), graph.constant(position));
            if at(low - hair).is(0.0) && at(high + hair).is(0.0) && !at(position).is(0.0) {
                let mut sheet = bare_sheet(axis, position);
                sheet.conductances[side] = (at(position) * (high - low)).formula();
                sheets.push(sheet);
                medium.conductivities[side] =
                    is_between(place, [low - hair, high + hair]).select(graph.constant(0.0), conductivity).formula();
            }
        }
    }
    for side in Side::BOTH {
        sheets.extend(take_dense_layers(&mut medium, grid, side, &sheets));
    }
    for sheet in sheets {
        match medium.sheets.iter_mut().find(|known| known.lies_with(&sheet)) {
            Some(known) => known.join(sheet),
            None => medium.sheets.push(sheet),
        }
    }
    medium
}

/// Takes the thin, dense layers out of a plain ε or μ, and returns them as sheets, if they can lie beside the `others`.
fn take_dense_layers(medium: &mut Medium, grid: &Grid, side: Side, others: &[Sheet]) -> Vec<Sheet> {
    let graph = &Graph::default();
    let is_plain = medium.is_wholly_linear() && medium.poles.is_empty() && medium.conductor.is_zero();
    let has_other_jumps = medium.relative(graph, side.other()).spatial_switches().next().is_some();
    if !is_plain || has_other_jumps || medium.tensors.iter().any(Option::is_some) {
        return Vec::new();
    }
    let (mut relative, mut sheets) = (medium.relative(graph, side), Vec::new());
    for (axis, line) in grid.axes().iter().enumerate() {
        let (place, hair) = (graph.var(Var::Space(axis)), 1e-9 * line.step());
        for [low, high] in thin_layers(relative, axis, line) {
            let position = 0.5 * (low + high);
            let [below, within, above] =
                [low - hair, position, high + hair].map(|at| relative.substitute(Var::Space(axis), graph.constant(at)));
            let contrast = greatest(grid, within / below.combine(Binary::Max, above));
            let excess = within - (below + above) * 0.5;
            if high - low < THIN_DIELECTRIC * line.step() && contrast > DENSE && greatest(grid, -excess) <= 0.0 {
                let mut sheet = bare_sheet(axis, position);
                sheet.susceptibilities[side as usize] = (excess * (high - low)).formula();
                sheets.push(sheet);
                let around = place.less(graph.constant(position)).select(below, above);
                relative = is_between(place, [low - hair, high + hair]).select(around, relative);
            }
        }
    }
    let holding = others.iter().filter(|own| !own.susceptibilities[side as usize].is_zero());
    let all = Vec::from_iter(holding.chain(&sheets));
    let are_apart = |a: &Sheet, b: &Sheet| {
        let (line, gap) = (&grid.axes()[a.axis], (a.position - b.position).abs());
        a.axis == b.axis && gap.min(line.length() - gap) >= APART * line.step()
    };
    if sheets.is_empty() || !(0..all.len()).all(|index| all[..index].iter().all(|other| are_apart(all[index], other))) {
        return Vec::new();
    }
    medium.laws[side as usize] = Law::Polynomial([relative.formula(), Formula::constant(0.0), Formula::constant(0.0)]);
    sheets
}

/// One that carries no current yet.
fn bare_sheet(axis: usize, position: f64) -> Sheet {
    let [conductances, susceptibilities] = [(); 2].map(|()| [(); 2].map(|()| Formula::constant(0.0)));
    Sheet { axis, position, conductances, susceptibilities, poles: Vec::new() }
}

fn is_between(place: Node, [low, high]: [f64; 2]) -> Node {
    place.graph.constant(low).less(place).and(place.less(place.graph.constant(high)))
}

/// A bound on a formula, over a grid and at all times.
fn greatest(grid: &Grid, node: Node) -> f64 {
    node.formula().bound(&grid.at_all_times(), &mut Vec::new()).high
}

/// The ranges between resting planes of a formula that lie close together.
fn thin_layers(formula: Node, axis: usize, line: &Axis) -> Vec<[f64; 2]> {
    let planes =
        Vec::from_iter(formula.spatial_switches().filter(|switch| switch.deps() == Deps::of(Var::Space(axis))));
    let (conditions, mut search, mut faces) = (formula.graph.extract(&planes), Crossings::default(), vec![line.low]);
    let tolerance = 4.0 * f64::EPSILON * line.low.abs().max(line.high.abs());
    while faces.len() <= MOST_FACES
        && let Some(found) =
            search.first(&conditions, [0.0; 5], axis, [faces[faces.len() - 1], line.high], tolerance, 400)
    {
        faces.push(found.after);
    }
    let is_thin = |ends: &[f64; 2]| (1e3 * tolerance..THIN * line.step()).contains(&(ends[1] - ends[0]));
    let layers = Vec::from_iter(faces[1..].windows(2).map(|ends| [ends[0], ends[1]]).filter(is_thin));
    if layers.len() <= MOST_LAYERS && faces.len() <= MOST_FACES { layers } else { Vec::new() }
}
