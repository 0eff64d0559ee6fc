//! What a checkpoint refuses, and the files of earlier releases.

use crate::support::{Desk, project};

const SET_UP: &str = "let g = grid(#{ x: [0, param(\"length\", 10)], cells: param(\"cells\", 2000) });
    let speck = param(\"speck\", 3.001);
    let eps = |x, t| if abs(x - speck) < 0.001 { 2 } else if t > param(\"switch\", 50.0) { 3 } else { param(\"eps\", 1.5) };
    let sim = solver(g, medium(#{ eps: eps, poles: if param(\"metal\", false) { [drude(#{ wp: 1, gamma: 0 })] } else { [] } }), #{ cfl: param(\"cfl\", 2.4) });
    sim.add(pulse(#{ center: param(\"center\", 5), width: 1 }));
    sim.add(probe(#{ at: param(\"probe\", 4) }));
    sim.record(\"run.h5\", #{ every: param(\"every\", 0.05) });";

#[test]
fn a_checkpoint_of_another_run_is_refused_and_no_file_changes() {
    let desk = Desk::new();
    desk.script(&format!("{SET_UP} sim.run_until(0.1); sim.checkpoint(\"run.ckpt\");")).passed();
    desk.write("again.rhai", format!("{SET_UP} sim.restore(param(\"from\", \"run.ckpt\"));"));
    let (record, checkpoint) = (desk.bytes("run.h5"), desk.bytes("run.ckpt"));
    let mut flipped = checkpoint.clone();
    flipped[checkpoint.len() - 5000] ^= 4;
    desk.write("cut.ckpt", &checkpoint[..checkpoint.len() / 2]).write("flipped.ckpt", flipped);
    let names = desk.names();
    for (setting, words) in [
        ("cells=1000", "`cells` along x is 2000 in the checkpoint, but 1000 here"),
        ("length=11", "the range of x is [0.0, 10.0] in the checkpoint, but [0.0, 11.0] here"),
        ("cfl=1", "`cfl` is 2.4 in the checkpoint, but 1 here"),
        ("metal=true", "`poles` is empty in the checkpoint, but drude here"),
        ("eps=1.6", "eps is 1.5 in the checkpoint, but 1.6 here"),
        ("switch=80", "eps is 3 in the checkpoint, but 1.5 here"),
        ("speck=3.0025", "eps differs from the checkpoint's in some cells"),
        ("probe=6", "the checkpoint has no probe at x = 6.0"),
        ("every=0.2", "the checkpoint has no record into \"run.h5\", every 0.2"),
        ("from=run.h5", "it is a result file, not a checkpoint"),
        ("from=cut.ckpt", "cut short"),
        ("from=flipped.ckpt", "damaged"),
        ("from=again.rhai", "not an HDF5 file"),
    ] {
        desk.run(&["again.rhai", "--set", setting]).failed(words);
        assert!(desk.bytes("run.h5") == record && desk.names() == names, "{setting}");
    }
    assert_eq!(desk.run(&["again.rhai"]).passed().err, "");
    assert!(desk.run(&["again.rhai", "--set", "center=6"]).passed().err.contains("began with other pulses"));
    desk.write("resume.rhai", format!("{SET_UP} sim.resume(\"run.ckpt\");"));
    desk.run(&["resume.rhai", "--set", "center=6"]).failed("began with other pulses");
    desk.script(&format!("{SET_UP} sim.run_until(0.1); // another script")).passed();
    desk.run(&["resume.rhai"]).failed("another script, or other parameters, began it");
    desk.script("load(\"run.ckpt\");").failed("it is a checkpoint");

    std::fs::remove_file(desk.path("run.h5")).unwrap();
    assert!(desk.run(&["again.rhai"]).passed().err.contains("the record begins anew at t = 0.1"));
    desk.run(&["again.rhai"]).failed("is not the record to go on with");
}

#[test]
fn files_of_every_format_version_open_whole() {
    let script = project("tests/formats/read.rhai");
    let ran = Desk::new().run(&[script.to_str().unwrap()]).passed();
    assert_eq!((ran.out.lines().count(), ran.err.as_str()), (13, ""));
}
