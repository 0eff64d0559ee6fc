//! `table`: measured data as a function.

use std::sync::Arc;

use rhai::Dynamic;

use super::field::numbers;
use crate::analysis::{Coordinate, Field};
use crate::expr::{Binary, External, Graph, Interpolation, Node, Spline, Unary};
use crate::files::{Choices, Column, Positions, read_table};
use crate::model::{AXES, Named, Outcome, Problem};
use crate::script::language::trace::{self, Symbol};
use crate::script::language::{Argument, Call, Fallible, FieldHandle, Object, Registry};
use crate::text::{list, number};

impl Named for Interpolation {
    const NAMES: &[(&str, Self)] = &[("cubic", Self::Cubic), ("monotone", Self::Monotone), ("linear", Self::Linear)];
}

/// What a table gives beyond its range.
#[derive(Clone, Copy)]
enum Outside {
    Hold,
    Periodic,
    Value(f64),
}

#[derive(Clone)]
struct Table {
    spline: Arc<Spline>,
    data: FieldHandle,
    outside: Outside,
}

impl Object for Table {
    const NAME: &str = "table";

    fn summary(&self) -> String {
        format!("table of {}", self.data.0)
    }
}

impl Table {
    fn node<'g>(&self, position: [Node<'g>; 3]) -> Node<'g> {
        let (graph, mut arguments) = (position[0].graph, position);
        let mut within = graph.constant(1.0);
        for (axis, argument) in arguments.iter_mut().enumerate().take(self.spline.dimensions()) {
            let [low, high] = self.spline.range(axis).map(|end| graph.constant(end));
            if let Outside::Periodic = self.outside {
                *argument = *argument - (high - low) * ((*argument - low) / (high - low)).apply(Unary::Floor);
            }
            within =
                within.and(low.combine(Binary::LessEqual, *argument)).and(argument.combine(Binary::LessEqual, high));
            *argument = argument.combine(Binary::Max, low).min(high);
        }
        let value = graph.apply(&External::Spline(self.spline.clone(), [0; 3]), &arguments);
        if let Outside::Value(other) = self.outside { within.select(value, graph.constant(other)) } else { value }
    }

    fn at(&self, call: &Call) -> Fallible<Dynamic> {
        let (given, dimensions) = (&call.arguments[1..], self.spline.dimensions());
        if given.len() != dimensions {
            let message = format!(
                "the table runs along {}, so `at` takes {dimensions} of them, not {}",
                self.data.0.axis_names(),
                given.len()
            );
            return Err(Problem::new(message).into());
        }
        let mut position = [0.0; 3];
        for index in (0..dimensions).filter(|&index| !given[index].is::<Symbol>()) {
            position[index] = call.argument(index + 1, "the position").any_number()?;
        }
        if given.iter().any(Dynamic::is::<Symbol>) {
            let zero = Dynamic::from(0.0);
            return trace::compute([0, 1, 2].map(|axis| given.get(axis).unwrap_or(&zero)), |position| {
                self.node(position)
            });
        }
        let graph = Graph::default();
        Ok(self.node(position.map(|value| graph.constant(value))).formula().at(&[0.0; 5]).into())
    }
}

pub fn register(registry: &mut Registry) {
    registry.object::<Table>();
    registry.function("table", 1..=2, |call| Ok(table(call)?));
    registry.method("at", 2..=5, Table::at);
    registry.property("data", |table: &Table| Ok(table.data.clone()));
}

fn column(given: Argument) -> Outcome<Column> {
    let wrong = |_| given.expected("a column's name, or its number from 1 on");
    given.text().map(Column::Named).or_else(|_| given.count().map(Column::Numbered)).map_err(wrong)
}

fn against(given: Argument) -> Outcome<Vec<Column>> {
    match given.array() {
        Some(columns) if !(1..=3).contains(&columns.len()) => Err(given.expected("one to three names or numbers")),
        Some(columns) => columns.into_iter().map(column).collect(),
        None => Ok(vec![column(given)?]),
    }
}

fn positions(given: Argument) -> Outcome<Positions> {
    let values = numbers(given)?;
    Ok(if let [first, last] = values[..] { Positions::Between(first, last) } else { Positions::Listed(values) })
}

fn table(call: &Call) -> Outcome<Table> {
    let (path, options) = (call.argument(0, "the path").input_path()?, call.options(1, "table")?);
    let decimal = |given: Argument| match given.text()?.as_str() {
        "." => Ok('.'),
        "," => Ok(','),
        _ => Err(given.expected("\".\" or \",\"")),
    };
    let [x, y, z] = AXES.map(|name| options.read(name, positions));
    let choices = Choices {
        column: options.read("column", column)?,
        against: options.read("against", against)?.unwrap_or_default(),
        layout: options.read("layout", Argument::choice)?,
        decimal: options.read("decimal", decimal)?,
        dataset: options.read("dataset", Argument::text)?,
        order: options.read("order", Argument::text)?,
        positions: [x?, y?, z?],
        sort: options.read("sort", Argument::flag)?.unwrap_or(false),
        missing: options.read("missing", Argument::number)?,
    };
    let outside = |given: Argument| match given.text().as_deref() {
        Ok("hold") => Ok(Outside::Hold),
        Ok("periodic") => Ok(Outside::Periodic),
        _ => given.any_number().map(Outside::Value).map_err(|_| given.expected("\"hold\", \"periodic\" or a number")),
    };
    let outside = options.read("outside", outside)?.unwrap_or(Outside::Hold);
    let interpolation = options.read("interpolation", Argument::choice)?.unwrap_or(Interpolation::Cubic);
    call.session.job.outputs().publish_all()?;
    let data = read_table(&path, &choices)?;
    for doubt in &data.doubts {
        call.session.warn_once(&doubt.message, doubt, call.context.call_position());
    }
    if interpolation == Interpolation::Monotone && data.axes.len() > 1 {
        let names = list(data.axes.iter().map(|axis| &axis.0), "and");
        return Err(Problem::new(format!("\"monotone\" is for tables of one axis, and this runs along {names}"))
            .help("\"linear\" does not overshoot either")
            .about("interpolation"));
    }
    let axes: Vec<Vec<f64>> = data.axes.iter().map(|axis| axis.1.clone()).collect();
    let spline = Spline::new(&axes, data.values.iter().copied().collect(), interpolation);
    let coordinates = data.axes.into_iter().map(|(name, values)| Coordinate::new(&name, values)).collect();
    let field = Field { name: data.name, values: data.values, coordinates, fixed: Vec::new(), unit: None };
    if !spline.is_finite() {
        let [low, high] = field.bounds().map(number);
        return Err(Problem::new(format!(
            "cannot interpolate \"{}\": its values, from {low} to {high}, rise too steeply for the arithmetic",
            path.display()
        )));
    }
    Ok(Table { spline: Arc::new(spline), data: field.into(), outside })
}
