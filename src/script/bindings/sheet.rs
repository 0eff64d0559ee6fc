//! `sheet`.

use std::sync::Arc;

use super::formula_options::FormulaOptions;
use super::monitor::place;
use super::pole::{PoleHandle, poles_of, with_parts};
use crate::analysis::Extent;
use crate::model::{AXES, Problem, Sheet, Side};
use crate::script::language::{Call, Fallible, Object, Region, Registry};
use crate::text::number;

#[derive(Clone)]
pub struct SheetHandle {
    axis: usize,
    position: f64,
    /// How far it reaches along each other axis, if not across the whole grid.
    ranges: [Option<[f64; 2]>; 3],
    given: Arc<FormulaOptions>,
    poles: Vec<PoleHandle>,
}

impl Object for SheetHandle {
    const NAME: &str = "sheet";

    fn summary(&self) -> String {
        let own = self.given.summary(&format!("sheet at {} = {}", AXES[self.axis], number(self.position)));
        with_parts(own, self.poles.iter().map(Object::summary))
    }
}

impl SheetHandle {
    pub fn within(&self, region: &Region) -> Fallible<Sheet> {
        let mut region = Region { ..*region };
        region.space[self.axis] = region.space[self.axis].map(|_| [self.position; 2]);
        let pair = |[a, b]: [&str; 2]| {
            Fallible::Ok([self.given.compile_or(a, &region, 0.0)?, self.given.compile_or(b, &region, 0.0)?])
        };
        let sheet = Sheet {
            axis: self.axis,
            position: self.position,
            conductances: pair(Side::BOTH.map(Side::conductivity))?,
            susceptibilities: pair(Sheet::CHI)?,
            poles: self.poles.iter().map(|pole| pole.within(&region)).collect::<Fallible<_>>()?,
        };
        Ok(sheet.confined(self.ranges))
    }

    pub fn givens(&self) -> impl Iterator<Item = &Arc<FormulaOptions>> {
        [&self.given].into_iter().chain(self.poles.iter().map(|pole| &pole.given))
    }
}

pub fn register(registry: &mut Registry) {
    registry.object::<SheetHandle>();
    registry.function("sheet", 1..=1, sheet);
}

fn sheet(call: &Call) -> Fallible<SheetHandle> {
    let (options, mut given) = (call.options(0, "sheet")?, FormulaOptions::new(call));
    let (at, extents) = options.require("at").and_then(|at| Ok((at, place(at)?)))?;
    let planes =
        (0..3).filter_map(|axis| if let Extent::At(position) = extents[axis] { Some((axis, position)) } else { None });
    let [(axis, position)] = planes.collect::<Vec<_>>()[..] else {
        return Err(at.problem("must name one plane, such as 5 or `#{ y: 5 }`").into());
    };
    Side::BOTH
        .map(Side::conductivity)
        .into_iter()
        .chain(Sheet::CHI)
        .try_for_each(|name| given.read(&options, name, ""))?;
    let (poles, ranges) =
        (poles_of(&options)?, extents.map(|own| if let Extent::Range(range) = own { Some(range) } else { None }));
    if given.functions.is_empty() && poles.is_empty() {
        return Err(Problem::new("a sheet needs `sigma`, `chi`, `poles`, `sigma_m` or `chi_m`").into());
    }
    Ok(SheetHandle { axis, position, ranges, given: Arc::new(given), poles })
}
