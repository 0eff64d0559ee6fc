//! Every shipped script, and every example in the manual and in the help, runs.

use crate::support::{Desk, files, project};

#[test]
fn shipped_scripts_run_and_draw() {
    let listed = Desk::new().run(&["examples"]).passed().out;
    // The first release's scripts are kept as they were. One that is still shipped so runs only once.
    let text = |path: &std::path::Path| std::fs::read(path).ok();
    let released = files("tests/released", "rhai").into_iter();
    let changed = released.filter(|path| text(path) != text(&project("scripts").join(path.file_name().unwrap())));
    for path in files("scripts", "rhai").into_iter().chain(changed) {
        let (desk, name) = (Desk::new(), path.file_stem().unwrap().to_str().unwrap());
        let smaller: &[&str] = match name {
            "paper_vibrating" => &["cells=128,256"],
            "paper_moving_bump" => &["cells=384,768", "picture_cells=768"],
            "paper_nonlinear" => &["cells=768"],
            "paper_2d" => &["cells=32,64,128", "picture_cells=64"],
            "against_fdtd" => &["depth=-2"],
            "rotating_medium" => &["every=3"],
            _ => &[],
        };
        let arguments: Vec<&str> = [path.to_str().unwrap(), "--threads", "1"]
            .into_iter()
            .chain(smaller.iter().flat_map(|setting| ["--set", setting]))
            .collect();
        let ran = desk.run(&arguments).passed();
        assert!(ran.warnings() == 0 || !smaller.is_empty(), "{name}: {}", ran.err);
        assert!(
            listed.contains(&format!("  {name} ")) && desk.names().iter().any(|file| file.ends_with(".png")),
            "{name}"
        );
    }
}

#[test]
fn the_reference_is_current() {
    let written = std::fs::read_to_string(project("docs/reference.md")).unwrap();
    assert!(Desk::new().run(&["reference"]).passed().out == written, "run: fizeau reference > docs/reference.md");
}

#[test]
fn examples_in_the_manual_and_the_help_run() {
    for path in files("docs", "md").into_iter().chain([project("README.md")]) {
        let text = std::fs::read_to_string(&path).unwrap();
        let blocks: Vec<&str> = text.split("```rhai\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
        // The reference's examples stand alone; those of any other page follow one another.
        let scripts = if path.ends_with("reference.md") {
            blocks.iter().map(ToString::to_string).collect()
        } else {
            vec![blocks.concat()]
        };
        for script in scripts {
            let ran = Desk::new().script(&script);
            assert!(ran.code == Some(0) && ran.warnings() == 0, "{path:?}\n{script}\n{}", ran.err);
        }
    }
}
