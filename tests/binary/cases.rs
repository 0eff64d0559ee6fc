//! Cases with known answers. Each script in `tests/cases` checks itself and prints what it measured.

use crate::support::{Desk, project};

pub fn check(folder: &str, name: &str) {
    let script = project(&format!("{folder}/{name}.rhai"));
    let ran = Desk::new().run(&[script.to_str().unwrap(), "--threads", "1"]).passed();
    assert!(ran.out.lines().count() > 1 && !ran.err.contains("cannot be compiled"), "{}", ran.err);
    println!("{}", ran.out);
}

/// One test for each script of a folder.
macro_rules! cases {
    ($folder:literal: $($name:ident),* $(,)?) => {
        $(#[test]
        fn $name() {
            $crate::cases::check($folder, stringify!($name));
        })*

        #[test]
        fn every_script_is_listed() {
            for path in $crate::support::files($folder, "rhai") {
                assert!(["check", $(stringify!($name)),*].contains(&path.file_stem().unwrap().to_str().unwrap()), "{path:?}");
            }
        }
    };
}

cases![
    "tests/cases":
    absorbing,
    checkpoints,
    closures,
    everyday,
    fast_media,
    fields,
    interfaces,
    kerr,
    library,
    monitors,
    moving_bump,
    patches,
    resonances,
    scattering,
    smooth_orders,
    stepper,
    tables,
    three_dimensions,
    time_jumps,
    two_dimensions,
    vibrating,
    walls
];
