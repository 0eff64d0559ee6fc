//! Complex numbers and complex fields. Their arithmetic is in `arithmetic`.

use num_complex::Complex64;

use crate::script::language::{ComplexFieldHandle, Object, Registry};
use crate::text::complex_number;

impl Object for Complex64 {
    const NAME: &str = "complex number";

    fn summary(&self) -> String {
        complex_number(*self)
    }
}

impl Object for ComplexFieldHandle {
    const NAME: &str = "complex field";

    fn summary(&self) -> String {
        self.0.to_string()
    }
}

pub fn register(registry: &mut Registry) {
    registry.object::<Complex64>();
    registry.object::<ComplexFieldHandle>();
}
