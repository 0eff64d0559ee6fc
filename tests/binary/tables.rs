//! Users' files are read as their writers meant them.

use crate::support::{Desk, Ran};

fn read(content: impl AsRef<[u8]>, options: &str, place: &str) -> Ran {
    Desk::new().write("data.txt", content).script(&format!("print(table(\"data.txt\", #{{ {options} }}).at({place}));"))
}

#[track_caller]
fn gives(content: impl AsRef<[u8]>, options: &str, place: &str, wanted: f64) {
    let ran = read(content, options, place).passed();
    let found: f64 = ran.out.trim().parse().unwrap();
    assert!((found - wanted).abs() <= 1e-10 * wanted.abs() && ran.err.is_empty(), "{found}, not {wanted}: {}", ran.err);
}

/// Also as Windows and a German spreadsheet save it.
#[track_caller]
fn csv_gives(text: &str, options: &str, place: &str, wanted: f64) {
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    gives(text, options, place, wanted);
    gives(&windows, options, place, wanted);
    gives(text.replace(',', ";").replace('.', ","), options, place, wanted);
    gives(
        windows.replace(',', "\t").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
        options,
        place,
        wanted,
    );
}

fn formula(number: usize, coefficients: &str) -> String {
    format!(
        "REFERENCES: \"none\"\nDATA:\n  - type: formula {number}\n    wavelength_range: 0.25 4\n    coefficients: {coefficients}\n"
    )
}

#[test]
fn the_nine_formulas_of_refractiveindex_info() {
    for l in [0.2513, 1.0_f64] {
        let s = l * l;
        let ratio = 0.3 + 0.05 * s / (s - 0.04) - 0.001 * s;
        let cases = [
            ("0.1 1.2 0.1 0.9 9", (1.1 + 1.2 * s / (s - 0.01) + 0.9 * s / (s - 81.0)).sqrt()),
            ("0 1.2 0.01 0.9 81", (1.0 + 1.2 * s / (s - 0.01) + 0.9 * s / (s - 81.0)).sqrt()),
            ("2.2 -0.01 2 0.012 -2", (2.2 - 0.01 * s + 0.012 / s).sqrt()),
            ("2.7 0.02 0 0.13 2 0 0 0 0 -0.015 2", (2.7 + 0.02 / (s - 0.0169) - 0.015 * s).sqrt()),
            ("1.45 0.004 -2 1e-4 -4", 1.45 + 0.004 / s + 1e-4 / (s * s)),
            ("1e-5 0.05 238 0.002 57", 1.00001 + 0.05 / (238.0 - 1.0 / s) + 0.002 / (57.0 - 1.0 / s)),
            (
                "3.4 0.01 1e-4 -2e-5 1e-7",
                3.4 + 0.01 / (s - 0.028) + 1e-4 / (s - 0.028).powi(2) - 2e-5 * s + 1e-7 * s * s,
            ),
            ("0.3 0.05 0.04 -0.001", ((1.0 + 2.0 * ratio) / (1.0 - ratio)).sqrt()),
            (
                "2.5 0.024 0.03 0.02 1.52 0.8",
                (2.5 + 0.024 / (s - 0.03) + 0.02 * (l - 1.52) / ((l - 1.52).powi(2) + 0.8)).sqrt(),
            ),
        ];
        for ((coefficients, wanted), number) in cases.into_iter().zip(1..) {
            gives(formula(number, coefficients), "", &l.to_string(), wanted);
        }
    }
    gives(formula(4, "2 0.5 2 0.1 2 3 2 100 1"), "", "2", (2.0 + 2.0 / 3.99 - 12.0 / 96.0_f64).sqrt());
    read(formula(10, "1"), "", "1").failed("line 3: \"formula 10\" is unknown");
    read(formula(2, "0 1 1"), "", "1").failed("no real n at the wavelength 0.7");
    read(formula(2, "0 1 O.1"), "", "1").failed("line 5: coefficients is \"O.1\"");
}

#[test]
fn column_chooses_between_n_and_k() {
    let table = |kind: &str, rows: [&str; 2]| {
        format!("  - type: tabulated {kind}\n    data: |\n        {}\n        {}\n", rows[0], rows[1])
    };
    let (n, k) = (table("n", ["1 2", "3 4"]), table("k", ["1 1.0E-06", "2 3.0E-06"]));
    let glass = formula(5, "1.5") + &k + "SPECS:\n  temperature: 20 °C\n";
    gives(&glass, "", "1.5", 1.5);
    gives(&glass, "column: \"n\"", "1.5", 1.5);
    gives(&glass, "column: \"k\"", "1.5", 2e-6);
    gives(&glass, "column: 2", "1.5", 2e-6);
    for metal in [format!("DATA:\n{n}{k}"), format!("DATA:\n{}", table("nk", ["1 2 1e-6", "2 3 3e-6"]))] {
        gives(&metal, "column: \"n\"", "1.5", 2.5);
        gives(&metal, "column: \"k\"", "1.5", 2e-6);
        read(&metal, "", "1.5").failed("choose one with `column`");
    }
    read(formula(5, "1.5"), "column: \"k\"", "1").failed("no column of numbers called \"k\"");
    read(format!("#\nDATA:\n{}", table("n", ["1 2", "1 4"])), "", "1").failed("line 6: wavelength = 1 occurs twice");

    let sections = "wl,n\n0.25,1.5\n0.75,0.5\n\nwl,k\n0.2,2\n0.5,2.75\n0.6,3\n";
    csv_gives(sections, "column: \"n\"", "0.5", 1.0);
    csv_gives(sections, "column: \"k\"", "0.5", 2.75);
    read(sections, "", "0.5").failed("2 (\"n\") and 3 (\"k\")");
}

#[test]
fn a_spreadsheets_error_is_no_comment() {
    for error in ["#VALUE!", "#DIV/0!", "#REF!", "#NAME?", "#N/A", "#WERT!", "#¡VALOR!", "#NV", "#####", "Err:502"] {
        for (text, line) in [
            ("x,n\n@,1\n1,2\n2,3\n", 2),
            ("x,n\n0,1\n1,2\n@,@\n", 4),
            ("@;1\n# moved\n1;2\n2;3\n", 1),
            ("0\t1\n1\t@\n2\t3\n", 2),
        ] {
            let ran = read(text.replace('@', error), "", "1").failed(&format!("line {line}: "));
            assert!(ran.err.contains(error), "{}", ran.err);
        }
    }
    gives("#NOTE! new lamp\n### 2\n0,1\n#TODO!\n2,3 #OK?\n", "", "1", 2.0);
}

#[test]
fn oscilloscopes_give_a_start_and_an_increment() {
    let exports = [
        "X,CH1,Start,Increment,\nSequence,Volt,-3.0e-09,2.0e-09,\n0,0.5,\n1,1.5,\n2,2.5,\n",
        "CH1V,t0 =-3.0e-09, tInc = 2.0e-09,\n0.5,,\n1.5,,\n2.5,,\n",
        "Points:,3\nXInc:,2.0E-09\nXOrg:,-3.0E-09\nYUnits:,Volt\nData:,\n0.5,\n1.5,\n2.5,\n",
        "Start time,-3 ns\nSample Interval (ns),2\nIndex,Volt\n1,0.5\n2,1.5\n3,2.5\n",
        // These list their times too.
        "Record Length,3,,-3e-9,0.5,\nSample Interval,2e-9,,-1e-9,1.5,\nTrigger Point,1.5,,1e-9,2.5,\n",
        "Record Length,Analog:3\nSample Interval,CH1:2e-9\nSource,CH1\nSecond,Volt\n-3e-9,0.5\n-1e-9,1.5\n1e-9,2.5\n",
    ];
    for text in exports {
        csv_gives(text, "", "0", 2.0);
    }
    let two = "X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-1,0.5,\n0,1,5,\n1,2,6,\n2,3,7,\n";
    csv_gives(two, "column: \"CH2\"", "0", 7.0);
    gives(two, "column: 3, against: 1", "0", 5.0);
    read(two, "", "0").failed("2 (\"CH1\") and 3 (\"CH2\")");
    read(two.replace("0.5", "#VALUE!"), "column: 2", "0").failed("line 2: Increment is \"#VALUE!\"");
    gives(two.replace("Sequence", "Folge"), "column: 3", "0", 7.0);
    // Positions of their own are not counted anew.
    gives("# t0 = 5\n# dt = 0.1\nx,n\n0,1\n1,2\n", "", "0.5", 1.5);
    assert!(read("# dt = 0.1\n0,1\n1,2\n", "", "0.5").passed().err.contains("`against: 1`"));
    gives("Start,400\nIncrement,1\nX,T\n400,1\n401,2\n", "", "400.5", 1.5);
}

/// Rows for f = 1 + x + 10y + 100z on 2 × 3 × `depth` points, in no order.
fn points(depth: usize, row: impl Fn([usize; 4]) -> String) -> String {
    let point = |index: usize| [index % 2, index / 2 % 3, index / 6];
    (0..6 * depth)
        .map(|index| point(index * 5 % (6 * depth)))
        .map(|[x, y, z]| row([x, y, z, 1 + x + 10 * y + 100 * z]) + "\n")
        .collect()
}

#[test]
fn rows_of_coordinates_fill_a_grid_in_any_order() {
    let plain = points(1, |[x, y, _, f]| format!("{x},{y},{f}"));
    csv_gives(&plain, "", "0.5, 1.5", 16.5);
    csv_gives(&format!("n,y,x\n{}", points(1, |[x, y, _, f]| format!("{f},{y},{x}"))), "", "0.5, 1.5", 16.5);
    csv_gives(&points(2, |[x, y, z, f]| format!("{x},{y},{z},{f}")), "", "0.5, 1.5, 0.25", 41.5);
    gives(&plain, "against: [2, 1]", "1.5, 0.5", 16.5);
    gives(plain.replacen("1,2,", "1,2.0000000001,", 1), "", "0.5, 1.5", 16.5);

    let head = "% Model:   a.mph\n% Dimension:   3\n% Length unit: µm\n% x   y   z   Index of core (1)   ewfd.normE (V/m) @ freq=2E14\n";
    let plane = head.to_owned() + &points(1, |[x, y, _, f]| format!("0.5  {x}  {y}  {f}  7"));
    gives(&plane, "column: \"Index of core\"", "0.5, 1.5", 16.5);
    gives(&plane, "column: \"ewfd.normE\"", "0.5, 1.5", 7.0);
    read(&plane, "", "0, 0").failed("1 (\"x\"), 2 (\"y\"), 3 (\"z\")");

    let holed = plain.replace("1,1,12\n", "");
    read(&holed, "", "0, 0").failed("it has no row for x = 1, y = 1");
    gives(&holed, "missing: 12", "0.5, 1.5", 16.5);
    read(plain.clone() + "0,0,3\n", "", "0, 0").failed("line 7: x = 0, y = 0 occurs twice, first at line 1");
    gives(plain + "0,0,3\n", "sort: true", "0, 0", 2.0);
    read("x y n\n0 0.1 1\n1 0.7 2\n0.4 0.3 3\n0.2 0.9 4\n", "", "0, 0").failed("scattered");
}

#[test]
fn blocks_of_positions_and_values() {
    let lumerical = "x(microns)(2,1)\n 0\n 1\n\ny(microns)(3,1)\n 0\n 1\n 2\n\nRe(index)(2,3)\n 1 11 21\n 2 12 22\n";
    gives(lumerical, "", "0.5, 1.5", 16.5);
    gives(lumerical.replace("x(m", "z(m"), "", "1.5, 0.5", 16.5);
    gives("\"x(m)(2,1)\";\n0;\n0,5;\n;\n\"y(m)(2,1)\";\n0;\n1;\n;\n\"n(2,2)\";\n1,5;2\n3;4\n", "", "0, 1", 2.0);
    read(lumerical, "column: 2", "0").failed("`column` has no meaning for blocks of text");
    read(lumerical.replace(" 2 12 22\n", ""), "", "0, 0").failed("line 10: Re(index) has 1 rows, not 2");
    let two = format!("{lumerical}\nIm(index)(2,3)\n 4 4 4\n 4 4 4\n");
    read(&two, "", "0, 0").failed("choose one with `dataset`");
    gives(&two, "dataset: \"Im(index)\"", "0, 0", 4.0);

    gives("% Grid\n0 1\n0 1 2\n% Data\n% n (1)\n1 2\n11 12\n21 22\n", "", "0.5, 1.5", 16.5);
    read("% Coordinates\n0 0\n1 0\n2 1\n% Elements (triangles)\n1 2 3\n% Data (u)\n1\n2\n3\n", "", "0")
        .failed("sectionwise");
}

#[test]
fn a_matrix_has_its_positions_in_the_first_row_and_column() {
    let matrix = |corner: &str| format!("{corner},0,1,2\n0,1,11,21\n1,2,12,22\n");
    for corner in ["", "delay", "x\\y", "NaN"] {
        csv_gives(&matrix(corner), "", "0.5, 1.5", 16.5);
    }
    gives(matrix("").replace(',', " "), "", "0.5, 1.5", 16.5);
    gives(matrix("y\\x"), "", "1.5, 0.5", 16.5);
    gives(matrix(""), "order: \"yx\"", "1.5, 0.5", 16.5);
    gives(matrix(""), "column: \"2\"", "0.5", 21.5);
    gives(matrix("delay"), "column: 4", "0.5", 21.5);
    read(matrix("3"), "", "0, 0").failed("say `layout: \"matrix\"`");
    gives(matrix("3"), "layout: \"matrix\"", "0.5, 1.5", 16.5);
    read(matrix("").replacen('1', "#REF!", 1), "", "0, 0").failed("line 1: a position is \"#REF!\"");
    gives("2 3\n0 1.5 0.1\n1 2.5 0.2\n", "column: 2", "0.5", 2.0);
    read(matrix("").replace("12", "#REF!"), "", "0, 0").failed("line 3: ");
    gives("1 11 21\n2 12 22\n", "x: [0, 1], y: [0, 2]", "0.5, 1.5", 16.5);
}

#[test]
fn digitised_points_are_sorted_by_an_option() {
    let points = "0.5,2\n0.1,1\n0.9,5\n0.5,3\n";
    read(points, "", "0.5").failed("`sort: true`");
    csv_gives(points, "sort: true", "0.5", 2.5);
    gives("x,y,error\n3,2,0.1\n1,1,0.2\n3,4,0.1\n", "sort: true, column: \"y\"", "2", 2.0);
}

#[test]
fn hdf5_under_another_formats_ending_gets_a_warning() {
    let run = |call: &str| {
        Desk::new()
            .script(&format!("let sim = solver(grid(#{{ x: [0, 1], cells: 8 }}), medium(#{{ eps: 1 }}));\n{call};"))
            .passed()
    };
    for call in [
        "sim.save(\"a.npy\")",
        "sim.save(\"a.MAT\")",
        "sim.record(\"a.txt\", #{ every: 1 })",
        "sim.checkpoint(\"a.npz\")",
    ] {
        let ran = run(call);
        assert!(
            ran.warnings() == 1 && ran.err.contains("is written as HDF5") && ran.err.contains(".h5"),
            "{}",
            ran.err
        );
    }
    for call in ["sim.save(\"a.nc\")", "sim.save(\"eps_1.5\")", "sim.checkpoint(\"a.ckpt\")"] {
        assert_eq!(run(call).warnings(), 0);
    }
}
