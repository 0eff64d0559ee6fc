//! Complex numbers and complex fields. Their arithmetic is in `arithmetic`.

mod field;

use num_complex::Complex64;
use rhai::Dynamic;

use crate::script::language::{Object, Registry};

impl Object for Complex64 {
    const NAME: &str = "complex number";

    /// With every digit, like a real number.
    fn summary(&self) -> String {
        let [re, im] = [self.re + 0.0, self.im.abs()].map(Dynamic::from);
        format!("{re} {} {im}j", if self.im < 0.0 { '-' } else { '+' })
    }
}

pub fn register(registry: &mut Registry) {
    registry.object::<Complex64>();
    field::register(registry);
}
