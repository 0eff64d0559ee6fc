//! The six field components.

use std::fmt;

pub const AXES: [&str; 3] = ["x", "y", "z"];
/// The short names that 1D accepts: for each side, that of the field and that of the flux density.
pub const ALIASES: [[(&str, &str); 2]; 2] = [[("E", "Ey"), ("D", "Dy")], [("H", "Hz"), ("B", "Bz")]];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    Electric,
    Magnetic,
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::Electric, Side::Magnetic];

    fn pick(self, names: [&'static str; 2]) -> &'static str {
        names[self as usize]
    }

    pub fn other(self) -> Side {
        Side::BOTH[1 - self as usize]
    }

    pub fn field(self) -> &'static str {
        self.pick(["E", "H"])
    }

    pub fn flux(self) -> &'static str {
        self.pick(["D", "B"])
    }

    pub fn conductivity(self) -> &'static str {
        self.pick(["sigma", "sigma_m"])
    }

    /// The options for the linear, quadratic and cubic coefficient.
    pub fn coefficients(self) -> [&'static str; 3] {
        [self.pick(["eps", "mu"]), self.pick(["chi2", "chi2_m"]), self.pick(["chi3", "chi3_m"])]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Component {
    pub side: Side,
    pub axis: usize,
}

impl Component {
    pub fn all() -> impl Iterator<Item = Component> {
        Side::BOTH.into_iter().flat_map(|side| (0..3).map(move |axis| Component { side, axis }))
    }

    /// The name of the current density that drives it.
    pub fn current(self) -> &'static str {
        [["Jx", "Jy", "Jz"], ["Mx", "My", "Mz"]][self.side as usize][self.axis]
    }

    /// The component whose derivative along `axis` drives this one, and the sign s in
    /// ∂D/∂t = −s ∂H/∂axis, which is the same in ∂B/∂t = −s ∂E/∂axis.
    pub fn partner(self, axis: usize) -> Option<(Component, f64)> {
        (axis != self.axis).then(|| {
            let cyclic = (axis + 1) % 3 == self.axis;
            let handedness = if cyclic == (self.side == Side::Electric) { 1.0 } else { -1.0 };
            (Component { side: self.side.other(), axis: 3 - axis - self.axis }, handedness)
        })
    }

    /// `seeds` and every component that they excite through the curls along some `axes`, or
    /// through a tensor that `couples` a component to the one along an axis; in order.
    pub fn closure(
        seeds: impl IntoIterator<Item = Component>,
        axes: &[usize],
        couples: impl Fn(Component, usize) -> bool,
    ) -> Vec<Component> {
        let mut found: Vec<Component> = Vec::new();
        let mut pending: Vec<Component> = seeds.into_iter().collect();
        while let Some(component) = pending.pop() {
            if !found.contains(&component) {
                found.push(component);
                pending.extend(
                    (0..3).filter(|&axis| couples(component, axis)).map(|axis| Component { axis, ..component }),
                );
                pending.extend(axes.iter().filter_map(|&axis| Some(component.partner(axis)?.0)));
            }
        }
        found.sort();
        found
    }
}

impl fmt::Display for Component {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.side.field(), AXES[self.axis])
    }
}
