//! `grid`.

use rhai::{Array, Dynamic, Map};

use crate::model::{AXES, Axis, Boundary, Grid, Outcome, Problem};
use crate::script::help::choices;
use crate::script::language::{Argument, Call, Object, Peek, Registry};

impl Object for Grid {
    const NAME: &str = "grid";

    fn summary(&self) -> String {
        self.to_string()
    }
}

pub fn register(registry: &mut Registry) {
    registry.object::<Grid>();
    registry.function("grid", 1..=1, |call| Ok(grid(call)?));
    let per_axis = |grid: &Grid, value: fn(&Axis) -> Dynamic| match grid.axes() {
        [only] => value(only),
        axes => axes.iter().map(value).collect::<Array>().into(),
    };
    registry.property("cells", move |grid: &Grid| Ok(per_axis(grid, |axis| (axis.cells as i64).into())));
    registry.property("spacing", move |grid: &Grid| Ok(per_axis(grid, |axis| axis.step().into())));
}

fn grid(call: &Call) -> Outcome<Grid> {
    let options = call.options(0, "grid")?;
    options.require("x")?;
    let names: Vec<&str> = AXES.into_iter().take_while(|name| options.has(name)).collect();
    options.refuse(&AXES[names.len()..], "without `y`: a 2D grid spans x and y")?;
    let ranges = names.iter().map(|name| options.require(name)?.pair()).collect::<Outcome<Vec<[f64; 2]>>>()?;
    let per_axis = |given: Argument, count: usize| match count {
        1 => Ok(()),
        _ if count == names.len() => Ok(()),
        _ => Err(given.problem(&format!("has {count} numbers, but the grid has {} axes", names.len()))),
    };
    let cells: Vec<usize> = match (options.get("cells"), options.get("resolution")) {
        (Some(cells), None) => {
            cells.each(Argument::count).and_then(|counts| per_axis(cells, counts.len()).map(|()| counts))?
        }
        (None, Some(resolution)) => {
            let densities = resolution.each(Argument::positive)?;
            per_axis(resolution, densities.len())?;
            let cells = |(axis, [low, high]): (usize, &[f64; 2])| {
                ((high - low) * densities[axis % densities.len()]).round() as usize
            };
            if let Some(axis) = ranges.iter().enumerate().position(|range| cells(range) == 0) {
                let problem = resolution.problem(&format!("leaves no cell along {}", names[axis]));
                return Err(problem.help("it counts cells per unit length, which in SI is a metre"));
            }
            ranges.iter().enumerate().map(cells).collect()
        }
        (Some(_), Some(resolution)) => {
            return Err(resolution.problem("and `cells` both set the number of cells").help("give only one of them"));
        }
        (None, None) => {
            return Err(Problem::new("`grid` needs `cells` or `resolution`")
                .help("for example: `grid(#{ x: [0, 10], cells: 256 })`"));
        }
    };
    let boundaries = boundaries(options.get("boundary"), &names)?;
    let axis = |(index, [low, high]): (usize, [f64; 2])| Axis {
        low,
        high,
        cells: cells[index % cells.len()],
        boundary: boundaries[index],
    };
    let mut grid = Grid::new(ranges.into_iter().enumerate().map(axis).collect())?;
    if !boundaries.as_flattened().contains(&Boundary::Pml) {
        options.refuse(&["pml"], "unless a boundary is \"pml\"")?;
    }
    (grid.pml, grid.units) =
        (options.read("pml", Argument::positive)?, options.read("units", Argument::choice)?.unwrap_or(grid.units));
    match options.read("k", wave_vector)? {
        Some(k) => grid.with_k(k),
        None => Ok(grid),
    }
}

fn wave_vector(given: Argument) -> Outcome<[Option<f64>; 3]> {
    let wrong = || given.expected("a map by axis, such as `#{ y: 0.3 }`");
    let (by_axis, mut k) = (given.value.peek::<Map>().filter(|map| !map.is_empty()).ok_or_else(wrong)?, [None; 3]);
    for (name, value) in by_axis {
        let unknown = || {
            given.problem(&format!("names `{name}`, which is no axis")).help(choices(name, &AXES, "`", "the axes are"))
        };
        k[AXES.iter().position(|axis| axis == name).ok_or_else(unknown)?] = Some(given.part(value).number()?);
    }
    Ok(k)
}

fn boundaries(given: Option<Argument>, names: &[&str]) -> Outcome<Vec<[Boundary; 2]>> {
    let ends = |value: Argument| match value.each(Argument::choice)?[..] {
        [both] => Ok([both; 2]),
        [low, high] => Ok([low, high]),
        _ => Err(value.expected("a kind, or one for each end as [low, high]")),
    };
    let Some(given) = given else { return Ok(vec![[Boundary::Pec; 2]; names.len()]) };
    let Some(by_axis) = given.value.peek::<Map>() else {
        if given.array().is_some() && names.len() > 1 {
            return Err(given
                .problem("is an array, which could mean ends or axes")
                .help("name the axes: `boundary: #{ x: [\"pec\", \"open\"], y: \"periodic\" }`"));
        }
        return Ok(vec![ends(given)?; names.len()]);
    };
    if let Some(key) = by_axis.keys().find(|key| !names.contains(&key.as_str())) {
        return Err(given
            .problem(&format!("names the axis `{key}`, which this grid lacks"))
            .help(choices("", names, "`", "it has")));
    }
    names
        .iter()
        .map(|&name| by_axis.get(name).map_or(Ok([Boundary::Pec; 2]), |value| ends(given.part(value))))
        .collect()
}
