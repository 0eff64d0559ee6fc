//! Rows of two or three coordinates and values, in any order, that fill a grid. COMSOL's spreadsheet format is one.

use ndarray::{ArrayD, Dimension};

use super::sheet::Sheet;
use crate::files::table::choices::Choices;
use crate::files::table::data::{Data, SORT_ADVICE, is_monotone, must_be_finite, not_finite, slot};
use crate::model::{AXES, Outcome, Problem};
use crate::text::{list, number};

/// Coordinates that differ by less than this share of their range may be one, written with different rounding.
const ROUNDING: f64 = 1e-6;

/// Some columns as coordinates.
struct Grid {
    columns: Vec<usize>,
    /// The name and the distinct positions of each column.
    axes: Vec<(String, Vec<f64>)>,
    /// For each row, the number of its node, counted with the last axis fastest; nothing if the rows are too few.
    nodes: Option<Vec<usize>>,
}

/// The distinct values, in order, and for each value which of them it is.
fn levels(values: &[f64], tolerance: f64) -> (Vec<f64>, Vec<usize>) {
    let mut levels = values.to_vec();
    levels.sort_by(f64::total_cmp);
    let gap = tolerance * (levels[levels.len() - 1] - levels[0]);
    levels.dedup_by(|later, earlier| *later - *earlier <= gap);
    let indices = values.iter().map(|value| levels.partition_point(|level| level <= value) - 1).collect();
    (levels, indices)
}

impl Grid {
    fn of(sheet: &Sheet, columns: Vec<usize>, choices: &Choices) -> Outcome<Grid> {
        let named: Vec<(usize, &str)> =
            columns.iter().zip(AXES).map(|(&column, axis)| (column, sheet.name(column, axis))).collect();
        let coordinates = sheet.read(&named, choices)?;
        for (values, (_, name)) in coordinates.iter().zip(&named) {
            if let Some(row) = values.iter().position(|value| !value.is_finite()) {
                return Err(must_be_finite(&sheet.place(row), name, values[row]));
            }
        }
        let count = sheet.rows.len();
        let sorted = |tolerance| coordinates.iter().map(|values| levels(values, tolerance)).collect::<Vec<_>>();
        let size = |axes: &[(Vec<f64>, Vec<usize>)]| axes.iter().map(|axis| axis.0.len() as f64).product::<f64>();
        let axes = Some(sorted(0.0)).filter(|exact| size(exact) <= count as f64).unwrap_or_else(|| sorted(ROUNDING));
        let node = |row: usize| axes.iter().fold(0, |node, (levels, indices)| node * levels.len() + indices[row]);
        let nodes = (size(&axes) <= 2.0 * count as f64).then(|| (0..count).map(node).collect());
        let axes = named.iter().zip(axes).map(|((_, name), axis)| ((*name).into(), axis.0)).collect();
        Ok(Grid { columns, axes, nodes })
    }

    fn shape(&self) -> Vec<usize> {
        self.axes.iter().map(|axis| axis.1.len()).collect()
    }

    fn rank(&self) -> usize {
        self.shape().into_iter().filter(|&size| size > 1).count()
    }

    /// How many rows lie at each node.
    fn counts(&self) -> Option<Vec<usize>> {
        let nodes = self.nodes.as_ref()?;
        let mut counts = vec![0; self.shape().iter().product()];
        nodes.iter().for_each(|&node| counts[node] += 1);
        Some(counts)
    }

    fn is_exact(&self) -> bool {
        self.counts().is_some_and(|counts| counts.iter().all(|&count| count == 1))
    }

    /// Such as "x = 1, y = 2".
    fn describe(&self, node: usize) -> String {
        let index = ndarray::indices(self.shape()).into_iter().nth(node).map(|index| index.slice().to_vec());
        let each = self.axes.iter().zip(index.unwrap_or_default());
        each.map(|((name, positions), index)| format!("{name} = {}", number(positions[index])))
            .collect::<Vec<_>>()
            .join(", ")
    }

    fn read(self, sheet: &Sheet, choices: &Choices) -> Outcome<Data> {
        let advice = "export the values on a regular grid; for one curve, `against` chooses its column of positions";
        let (Some(nodes), Some(counts)) = (&self.nodes, self.counts()) else {
            let names = list(self.axes.iter().map(|axis| &axis.0), "and");
            return Err(Problem::new(format!("its points are scattered, and fill no grid of {names}")).help(advice));
        };
        let column = sheet.catalogue.values(&self.columns, choices)?;
        let name = sheet.name(column, "value");
        let values = sheet.read(&[(column, name)], choices)?.remove(0);
        // For each node: the mean, and the first row.
        let mut found: Vec<Option<(f64, usize)>> = vec![None; counts.len()];
        for (row, (&node, &value)) in nodes.iter().zip(&values).enumerate() {
            let value = choices.missing.filter(|_| value.is_nan()).unwrap_or(value);
            if !value.is_finite() {
                return Err(not_finite(&sheet.place(row), name, value));
            }
            let (mean, first) = found[node].get_or_insert((0.0, row));
            if *first != row && value != values[*first] && !choices.sort {
                let (here, point, first) = (sheet.place(row), self.describe(node), sheet.place(*first));
                return Err(Problem::new(format!("{here}: {point} occurs twice, first at {first}")).help(SORT_ADVICE));
            }
            *mean += value / counts[node] as f64;
        }
        let value = |(node, found): (usize, Option<(f64, usize)>)| {
            found.map(|found| found.0).or(choices.missing).ok_or_else(|| {
                Problem::new(format!("it has no row for {}", self.describe(node)))
                    .help(format!("`missing` gives a number for such points, or {advice}"))
            })
        };
        let values = found.into_iter().enumerate().map(value).collect::<Outcome<Vec<f64>>>()?;
        // A coordinate that is the same in all rows, as on a cut plane, is no axis.
        let kept = usize::from(self.rank() == 0);
        let axes: Vec<_> = self.axes.into_iter().filter(|axis| axis.1.len() + kept > 1).collect();
        let shape: Vec<usize> = axes.iter().map(|axis| axis.1.len()).collect();
        let values = ArrayD::from_shape_vec(shape, values).expect("each node has a value");
        Data::new(name, axes, values).checked(choices, |index| format!("index {index}"))
    }
}

/// The columns that the text itself calls coordinates: by COMSOL's count of them, or by their names.
fn declared(sheet: &Sheet, chosen: Option<usize>) -> Vec<usize> {
    let numeric = sheet.catalogue.numeric.iter().copied();
    let dimension = sheet.above.iter().filter_map(|line| line.setting()).find(|setting| setting.0 == "Dimension");
    match dimension.and_then(|setting| setting.1.parse().ok()) {
        Some(count) => numeric.take(count).collect(),
        None => numeric.filter(|&column| Some(column) != chosen && slot(sheet.name(column, "")).is_some()).collect(),
    }
}

/// The coordinates, where the user has not chosen them.
fn guess(sheet: &Sheet, choices: &Choices) -> Outcome<Option<Grid>> {
    let numeric = &sheet.catalogue.numeric;
    let chosen = choices.column.as_ref().map(|wanted| sheet.catalogue.find(wanted, "column")).transpose()?;
    let first = sheet.read(&[(numeric[0], "x")], choices);
    let is_curve = first.is_ok_and(|columns| is_monotone(&columns[0]));
    if is_curve && chosen.is_some_and(|chosen| chosen != numeric[0]) {
        return Ok(None);
    }
    let grid = |mut columns: Vec<usize>| {
        let is_possible = (2..=3).contains(&columns.len()) && columns.len() < numeric.len();
        if columns.iter().all(|&column| slot(sheet.name(column, "")).is_some()) {
            columns.sort_by_key(|&column| slot(sheet.name(column, "")));
        }
        (is_possible && chosen.is_none_or(|chosen| !columns.contains(&chosen)))
            .then(|| Grid::of(sheet, columns, choices))
    };
    let declared = grid(declared(sheet, chosen));
    if let Some(Ok(grid)) = &declared
        && grid.is_exact()
    {
        return declared.transpose();
    }
    let leading = [2, 3].into_iter().filter_map(|count| grid(numeric.get(..count)?.to_vec())?.ok());
    let mut leading: Vec<Grid> = leading.filter(|grid| grid.rank() > 1 && grid.nodes.is_some()).collect();
    if let Some(exact) = leading.iter().position(Grid::is_exact) {
        return Ok(Some(leading.swap_remove(exact)));
    }
    // A grid with faults gets a message about those. Digitised points of a curve are scattered in the plane.
    match declared {
        _ if is_curve => Ok(None),
        Some(Ok(grid)) if choices.sort && grid.nodes.is_none() => Ok(None),
        Some(grid) => grid.map(Some),
        None if chosen.is_some() => Ok(None),
        None => Ok(leading.pop()),
    }
}

pub fn read(sheet: &Sheet, choices: &Choices) -> Outcome<Option<Data>> {
    let grid = match choices.against.len() {
        0 if sheet.catalogue.numeric.len() > 2 => guess(sheet, choices)?,
        0 | 1 => None,
        _ => {
            let columns = choices.against.iter().map(|wanted| sheet.catalogue.find(wanted, "against"));
            Some(Grid::of(sheet, columns.collect::<Outcome<_>>()?, choices)?)
        }
    };
    grid.map(|grid| grid.read(sheet, choices)).transpose()
}
