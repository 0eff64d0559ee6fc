use crate::support::Desk;

#[test]
fn set_overrides_parameters_by_the_type_of_their_default() {
    let desk = Desk::new();
    desk.write("a.rhai", "print([param(\"n\", 4), param(\"w\", 0.5), param(\"name\", \"a\"), param(\"on\", false), param(\"list\", [1])]);");
    assert_eq!(desk.run(&["a.rhai"]).passed().out, "[4, 0.5, \"a\", false, [1]]\n");
    let settings = ["n=1e3", "w=2^-2", "name=12", "on=true", "list=2,3"].map(|setting| ["--set", setting]);
    assert_eq!(
        desk.run(&[&["run", "a.rhai"], settings.as_flattened()].concat()).passed().out,
        "[1000, 0.25, \"12\", true, [2, 3]]\n"
    );
    desk.run(&["a.rhai", "--set", "n=many"]).failed("must give a number");
    desk.run(&["a.rhai", "--set", "n=1", "--set", "n=2"]).failed("twice");
    assert_eq!(desk.run(&["a.rhai", "--set", "nam=b"]).failed("did you mean `name`").out, "");
    desk.write("b.rhai", "if false { param(\"n\", 1); }")
        .run(&["b.rhai", "--set", "n=2"])
        .failed("no `param` reads it");
}

#[test]
fn piped_entries_share_closures_functions_and_imports() {
    let desk = Desk::new();
    desk.write("lib/media.rhai", "import \"more\" as more; fn ramp(s) { |x| 1 + s * more::half(x) }")
        .write("lib/more.rhai", "fn half(x) { x / 2 }");
    let entries = "import \"lib/media\" as media;\nlet f = |x|\n  1 + x^2\nfn g(x) {\n  2 * x\n}\nnonsense\nlet r = media::ramp(4)\n\
                   sample(|x| f(x) + g(x) + r(x), #{ x: [0, 4] }).at(3)\nif false { 1 }\nelse { 2 }\n:save kept.rhai\n";
    let ran = desk.pipe(&[], entries).failed("<stdin>:7:1");
    assert!(ran.out.starts_with("23.0\n2\nwrote"), "{}", ran.out);
    assert_eq!(desk.pipe(&["kept.rhai", "-i"], "r(1)").passed().out, "3.0\n");
    assert_eq!(desk.pipe(&[], ":load kept.rhai\ng(4)").passed().out, "8\n");
}

#[test]
fn examples_are_listed_and_written_without_overwriting() {
    let desk = Desk::new();
    assert!(desk.run(&["examples"]).passed().out.contains("time_crystal"));
    desk.run(&["examples", "bump"]).passed();
    desk.run(&["bump.rhai", "--set", "cells=512"]).passed();
    assert_eq!(desk.names(), ["bump.h5", "bump.png", "bump.rhai"]);
    desk.write("bump.rhai", "mine").run(&["examples", "bump"]).failed("already here");
    assert_eq!(desk.read("bump.rhai"), "mine");
}

#[test]
fn scripts_load_as_people_save_them() {
    let text = "#!/usr/bin/env fizeau\r\nlet µ = 2 – 5;\r\nprint(“é ” +\u{a0}µ);\r\n";
    let utf16 = |order: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{text}").encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let windows = encoding_rs::WINDOWS_1252.encode(text).0.to_vec();
    for bytes in [
        text.into(),
        format!("\u{feff}{text}").into(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        utf16(u16::to_le_bytes, ""),
        windows,
    ] {
        assert_eq!(
            Desk::new().write("mes données/été.rhai", bytes).run(&["mes données/été.rhai"]).passed().out,
            "é -3\n"
        );
    }
}

#[test]
fn pictures_have_axes_labels_and_a_colour_bar_and_keep_text_as_text() {
    let desk = Desk::new();
    desk.script(
        "let f = sample(|x, y| sin(x) * y, #{ x: [0, 6], y: [0, 3] }).named(\"=Ez\");
         f.plot(\"map.svg\", #{ title: \"<b> & more\" }); f.slice(#{ y: 1 }).plot(\"line.svg\"); f.plot(\"map.png\", #{ size: [640, 480] });
         series([1, 2], [0.1, 3], #{ name: \"=a,b\" }).save(\"a.csv\");",
    )
    .passed();
    let (map, line) = (desk.read("map.svg"), desk.read("line.svg"));
    assert!(
        ["\nx\n", "\ny\n", "\n=Ez\n", "\n−2\n", "&lt;b&gt; &amp; more"].iter().all(|text| map.contains(text))
            && map.matches("<image").count() == 2
    );
    assert!(line.contains("=Ez at y = 1") && line.contains("<polyline") && !line.contains("<image"));
    assert_eq!(
        image::open(desk.path("map.png")).map(|picture| (picture.width(), picture.height())).unwrap(),
        (640, 480)
    );
    assert_eq!(desk.read("a.csv"), "x,\"'=a,b\"\n1.0,0.1\n2.0,3.0\n");
}

#[test]
fn timings_name_what_ran_and_count_the_work() {
    let desk = Desk::new();
    let script = "let sim = solver(grid(#{ x: [0, 10], cells: 200 }), medium(#{}), #{ max_dt: 0.1 });
        sim.add(pulse(#{ center: 5, width: 1 })); sim.add(probe(#{ at: 6 })); sim.run_until(1);";
    desk.write("a.rhai", script);
    let table = desk.run(&["a.rhai", "--timings"]).passed().err;
    assert!(["time steps", "monitors", "2.00e3 cells times steps"].iter().all(|part| table.contains(part)), "{table}");
    assert!(!table.contains("pictures") && desk.run(&["a.rhai"]).passed().err.is_empty());
}

#[test]
fn help_on_an_option_gives_its_function() {
    let desk = Desk::new();
    assert_eq!(desk.run(&["reference", "pml"]).passed().out, desk.run(&["reference", "grid"]).passed().out);
}

#[test]
fn exit_gives_its_code_from_wherever_it_is_called() {
    let sim = |medium: &str| format!("let sim = solver(grid(#{{ x: [0, 1], cells: 10 }}), medium(#{{ {medium} }}));");
    let cases = [
        ("exit(3);".into(), 3),
        ("exit();".into(), 0),
        ("exit(0);".into(), 0),
        ("exit(510 / 2.0);".into(), 255),
        ("fn leave() { exit(4); } try { leave(); } catch { }".into(), 4),
        ("[1, 2].map(|v| exit(5));".into(), 5),
        ("import \"module\" as other;".into(), 6),
        (sim("") + "sim.every(0.5, || exit(7)); sim.run_until(1);", 7),
        (sim("") + "sim.every(0.5, || exit()); sim.run_until(1);", 0),
        (sim("eps: |t| if t > 2 { exit(8) } else { 1 }") + "sim.run_until(1); exit(9);", 9),
        (sim("eps: |t| if t > 2 { exit(8) } else { 1 }") + "sim.run_until(3);", 8),
    ];
    for (script, code) in cases {
        let ran = Desk::new().write("module.rhai", "exit(6);").script(&format!("print(1); {script} print(2);"));
        assert!(ran.code == Some(code) && ran.out == "1\n" && !ran.err.contains("error"), "{script}: {}", ran.err);
    }
    assert_eq!(Desk::new().script("3").code, Some(0));
}

#[test]
fn an_odd_exit_code_is_not_passed_over() {
    for code in ["256", "-1", "2.5", "nan"] {
        Desk::new().script(&format!("exit({code});")).failed("a whole number from 0 to 255");
    }
    let ran = Desk::new().script("exit(\"done\"); print(1);").passed();
    assert!(ran.out.is_empty() && ran.warnings() == 1 && ran.err.contains("throw"), "{}", ran.err);
}

#[test]
fn exit_completes_the_files() {
    let desk = Desk::new();
    let script = "solver(grid(#{ x: [0, 1], cells: 10 }), medium(#{})).record(\"a.h5\", #{ every: 1 });
        report(\"a\", 1); exit(3); param(\"n\", 1);";
    desk.write("a.rhai", script).write("a.h5", "old");
    assert_eq!(desk.run(&["a.rhai", "--report", "a.json", "--set", "n=2"]).code, Some(3));
    assert!(desk.read("a.json") == "[[\"a\",1]]" && desk.read("a.h5").contains("HDF"));
}

#[test]
fn exit_in_an_entry_ends_the_repl_and_in_a_loaded_file_only_that() {
    let desk = Desk::new();
    desk.write("a.rhai", "let a = 1; exit(4); a = 2;");
    for (arguments, entries, code) in [
        (&[][..], "1\nexit(3)\n2", 3),
        (&[], "1\nif true { exit(); }\n2", 0),
        (&[], "1\nnonsense\nexit(0)\n2", 1),
        (&[], ":load a.rhai\na", 4),
        (&["a.rhai", "-i"], "a", 4),
    ] {
        let ran = desk.pipe(arguments, entries);
        assert_eq!((ran.code, ran.out.as_str()), (Some(code), "1\n"), "{entries}");
    }
}

#[test]
fn an_output_that_links_to_a_file_not_yet_made_keeps_the_link() {
    let desk = Desk::new();
    let link = |name: &str, target: &str| std::os::unix::fs::symlink(target, desk.path(name)).unwrap();
    let names = ["a.csv", "a.h5", "b.h5", "a.ckpt", "a.png"];
    desk.write("links/keep", "").write("scratch/keep", "");
    for name in names {
        link(name, &format!("links/{name}"));
        link(&format!("links/{name}"), &format!("../scratch/{name}"));
    }
    let script = "let sim = solver(grid(#{ x: [0, 1], cells: 10 }), medium(#{}));
        sim.record(\"a.h5\", #{ every: 0.5 }); sim.resume(\"a.ckpt\"); sim.checkpoint(\"a.ckpt\", #{ every: 1 });
        sim.run_until(sim.t + 1); sim.save(\"a.csv\"); sim.save(\"b.h5\"); sim.plot(\"a.png\"); print(load(\"a.h5\").t.len());";
    for frames in ["3\n", "5\n"] {
        assert_eq!(desk.script(script).passed().out, frames);
        for name in names {
            assert!(desk.path(name).is_symlink() && desk.path("links").join(name).is_symlink(), "{name}");
            assert!(desk.path("scratch").join(name).is_file(), "{name}");
        }
    }
    link("circle.csv", "circle.csv");
    desk.script("save([1], \"circle.csv\");").failed("too many levels of symbolic links");
    link("lost.csv", "gone/a.csv");
    desk.script("save([1], \"lost.csv\");").failed("the folder \"gone\" does not exist");
}
