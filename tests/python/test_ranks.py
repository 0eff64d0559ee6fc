"""The same script on one to four MPI ranks of this machine, over shared memory."""

import csv
import os
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

MPIRUN = ["mpirun", "--oversubscribe", "--bind-to", "none", "--mca", "btl", "self,vader", "--mca", "pml", "ob1"]
MPIRUN += ["--mca", "mpi_yield_when_idle", "1", "--mca", "odls_base_sigkill_timeout", "0"]
AS_ROOT = ["--allow-run-as-root"] if os.geteuid() == 0 else []
MPIRUN += AS_ROOT

SCENES = Path(__file__).with_name("scenes.rhai").read_text()
LINE = "let sim = solver(grid(#{ x: [0, 10], cells: 100 }), medium(#{ eps: |x, t| if x > 9 { 2 - t } else { 1 } }));"
LINE += "sim.add(pulse(#{ center: 5, width: 1 }));"


@pytest.fixture(scope="module")
def launch(fizeau):
    def launch(ranks, folder, script, *arguments, program=fizeau + "-mpi", verb="run", wrapper=()):
        folder.mkdir(exist_ok=True)
        (folder / "a.rhai").write_text(script)
        command = [*([*MPIRUN, "-n", str(ranks)] if ranks else []), *wrapper, program, verb, "a.rhai", *arguments]
        return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120, check=False)

    return launch


@pytest.fixture(scope="module")
def single(launch, fizeau, tmp_path_factory):
    """The folder and output of the build without MPI."""
    folder = tmp_path_factory.mktemp("single")
    ran = launch(0, folder, SCENES, program=fizeau)
    assert ran.returncode == 0, ran.stderr
    return folder, ran


def assert_alike(folder, reference, pattern):
    paths = sorted(reference.glob(pattern))
    assert paths
    for path in paths:
        if path.suffix == ".csv":
            ours, theirs = (np.genfromtxt(file, delimiter=",") for file in (folder / path.name, path))
            kept = ["phase" not in name for name in path.read_text().splitlines()[0].split(",")]
            np.testing.assert_allclose(
                ours.reshape(-1, len(kept))[:, kept],
                theirs.reshape(-1, len(kept))[:, kept],
                atol=1e-11,
                err_msg=path.name,
            )
        else:
            ours, theirs = xr.load_dataset(folder / path.name), xr.load_dataset(path)
            xr.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-12)
            assert {**ours.attrs, "parameters": ""} == {**theirs.attrs, "parameters": ""}


@pytest.mark.parametrize("ranks", [2, 4])
def test_ranks_agree_with_a_single_process(launch, single, tmp_path, ranks):
    ran = launch(ranks, tmp_path, SCENES)
    assert ran.returncode == 0, ran.stderr
    assert [line for line in ran.stdout.splitlines() if "ranks:" not in line] == single[1].stdout.splitlines()
    assert ran.stderr == single[1].stderr
    assert sorted(os.listdir(tmp_path)) == sorted(os.listdir(single[0]))
    assert_alike(tmp_path, single[0], "*.h5")
    assert_alike(tmp_path, single[0], "*.csv")
    if ranks == 4:
        assert {"ranks: 1 × 2 × 2", "ranks: 2 × 2", "ranks: 4"} <= {line.strip() for line in ran.stdout.splitlines()}
        # A checkpoint restores on any number of ranks.
        for others in [0, 3]:
            folder = tmp_path / f"on {others}"
            assert launch(others, folder, SCENES, f"--set=from={tmp_path}").returncode == 0
            assert_alike(folder, single[0], "*_*.*")


def test_threads_work_inside_ranks(launch, fizeau, tmp_path):
    script = """let g = grid(#{ x: [0, 1], y: [0, 1], cells: [150, 200] });
        let sim = solver(g, medium(#{ eps: |x, y, t| 2 + x * y * t }));
        sim.add(pulse(#{ center: [0.5, 0.5], width: 0.1 }));
        sim.run_until(0.05); sim.save("a.h5"); sim.plot("a.png");"""
    assert launch(2, tmp_path / "split", script, "--threads=2").returncode == 0
    assert launch(0, tmp_path / "whole", script, program=fizeau).returncode == 0
    assert_alike(tmp_path / "split", tmp_path / "whole", "*.h5")
    assert (tmp_path / "split/a.png").read_bytes() == (tmp_path / "whole/a.png").read_bytes()


# Only rank 2 gets `odd`.
ODD_ONE = ["bash", "-c", 'exec "$@" --set odd=$((OMPI_COMM_WORLD_RANK == 2))', "-"]


@pytest.mark.parametrize(
    ("script", "words"),
    [
        (LINE + "sim.run_until(3);", "eps is falling to zero"),
        (LINE + 'sim.every(0.2, || if odd == 1 { throw "alone"; }); sim.run_until(1);', "on rank 2: alone"),
        ('if odd == 1 { table("missing.csv"); }', 'on rank 2: cannot read "missing.csv"'),
        (LINE + "if odd == 0 { sim.run_until(1); }", "the ranks have taken different paths"),
        (LINE + 'sim.run_until(0.1); sim.save(`no${"/"}folder.h5`);', "does not exist"),
        ("solver(grid(#{ x: [0, 1], cells: 20 }), medium(#{}));", "a grid of 20 cells is too small for 3 ranks"),
    ],
)
def test_a_failure_ends_the_job_with_one_message(launch, tmp_path, script, words):
    ran = launch(3, tmp_path, 'let odd = param("odd", 0);' + script, wrapper=ODD_ONE)
    assert ran.returncode == 1 and ran.stderr.count("error: ") == 1 and words in ran.stderr, ran.stderr


@pytest.mark.parametrize(
    ("script", "code", "errors"),
    [
        ("sim.every(0.2, || exit(3));", 3, 0),
        ("sim.every(0.2, || exit());", 0, 0),
        ("sim.every(0.2, || if odd == 1 { exit(3); });", 3, 1),
        ("if odd == 1 { exit(); }", 1, 1),
    ],
)
def test_exit_ends_the_job_with_its_code(launch, tmp_path, script, code, errors):
    script = 'let odd = param("odd", 0);' + LINE + script + "sim.run_until(0.5); print(1);"
    ran = launch(3, tmp_path, script, wrapper=ODD_ONE)
    assert (ran.returncode, ran.stdout, ran.stderr.count("error: ")) == (code, "", errors), ran.stderr


def test_a_signal_to_one_rank_ends_all_with_a_checkpoint(launch, tmp_path):
    hurried = ["bash", "-c", 'if [ $OMPI_COMM_WORLD_RANK = 1 ]; then (sleep 2; kill $$) & fi; exec "$@"', "-"]
    script = """let sim = solver(grid(#{ x: [0, 1], cells: 9000 }), medium(#{}));
        sim.checkpoint("a.ckpt", #{ every: 1e3 }); sim.run_until(1e4);"""
    ran = launch(2, tmp_path, script, wrapper=hurried)
    assert ran.returncode == 143 and ran.stderr.count("the state is in") == 1 and (tmp_path / "a.ckpt").exists()


def test_mpirun_forwards_sigusr1_and_waits_for_the_checkpoint(fizeau, tmp_path):
    """The callback outlasts the second that mpirun would leave after SIGTERM."""
    script = 'sim.checkpoint("a.ckpt", #{ every: 9 }); sim.every(0.1, || { print(1); sleep(2.5); }); sim.run_until(1);'
    (tmp_path / "a.rhai").write_text(LINE + script)
    command = [*MPIRUN, "-n", "2", fizeau + "-mpi", "a.rhai"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as job:
        job.stdout.readline()
        job.send_signal(signal.SIGUSR1)
        assert job.communicate(timeout=60)[1].count("the state is in") == 1
    assert job.returncode == 128 + signal.SIGUSR1 and (tmp_path / "a.ckpt").exists()


def test_a_rank_that_is_killed_ends_the_job(launch, tmp_path):
    doomed = ["bash", "-c", 'if [ $OMPI_COMM_WORLD_RANK = 1 ]; then ulimit -t 1; fi; exec "$@"', "-"]
    script = "solver(grid(#{ x: [0, 1], cells: 9000 }), medium(#{})).run_until(1e4);"
    assert launch(2, tmp_path, script, wrapper=doomed).returncode != 0


def test_a_build_without_mpi_refuses_several_ranks(launch, fizeau, tmp_path):
    ran = launch(2, tmp_path, 'save([1], "a.csv");', program=fizeau)
    assert ran.returncode == 1 and ran.stderr.count("built without MPI") == 1 and os.listdir(tmp_path) == ["a.rhai"]
    assert launch(2, tmp_path, "print(7);", "--alone", program=fizeau).stdout.split() == ["7", "7"]


@pytest.mark.parametrize("ranks", [1, 2])
def test_ranks_that_know_only_pmix_rank_join(launch, tmp_path, ranks):
    only_pmix = ["env", "-u", "OMPI_COMM_WORLD_SIZE", "-u", "OMPI_COMM_WORLD_RANK"]
    ran = launch(ranks, tmp_path, LINE + "sim.run_until(0.1); print(sim);", wrapper=only_pmix)
    assert (ran.returncode, ran.stdout.count("solver"), ran.stdout.count("ranks: 2")) == (0, 1, ranks - 1), ran.stderr


@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="needs two cores")
def test_the_default_binding_is_named_if_it_leaves_cores_idle(fizeau, tmp_path):
    (tmp_path / "a.rhai").write_text("")

    def warnings(launcher, *arguments):
        command = [
            "mpirun",
            *AS_ROOT,
            "--use-hwthread-cpus",
            "-n",
            "1",
            *launcher,
            fizeau + "-mpi",
            "a.rhai",
            *arguments,
        ]
        ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120, check=True)
        return ran.stderr.count("warning: mpirun has bound each rank to 1 core")

    assert [warnings([]), warnings(["--bind-to", "hwthread"], "--threads=2")] == [1, 1]
    assert [warnings([], "--threads=1"), warnings(["--bind-to", "none"]), warnings(["--bind-to", "hwthread"])] == [
        0
    ] * 3


@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="needs two cores")
def test_ranks_share_the_cores_that_they_are_bound_to(launch, tmp_path):
    """The pool of threads starts only if a rank has two cores. strace counts the threads that are started."""
    two = ",".join(map(str, sorted(os.sched_getaffinity(0))[:2]))
    script = """let sim = solver(grid(#{ x: [0, 1], y: [0, 1], cells: 300 }), medium(#{}));
        sim.add(pulse(#{ center: [0.5, 0.5], width: 0.1 })); sim.run_until(0.001);"""
    traced = 'exec strace -f -e trace=clone,clone3 -o trace.$OMPI_COMM_WORLD_RANK "$@"'

    def threads(*arguments):
        wrapper = ["taskset", "-c", two, "bash", "-c", traced, "-"]
        assert launch(2, tmp_path, script, *arguments, wrapper=wrapper).returncode == 0
        return (tmp_path / "trace.0").read_text().count("CLONE_THREAD")

    one_each = threads("--threads=1")
    assert threads() - one_each < 2 <= threads("--threads=2") - one_each


def test_a_sweep_is_shared_among_ranks(launch, tmp_path):
    script = LINE + 'report("twice", 2 * param("n", 0));'
    ran = launch(3, tmp_path, script, "--over=n=1:7", verb="sweep")
    assert (ran.returncode, ran.stdout.count("7 of 7 runs finished"), ran.stderr.count("finished")) == (0, 1, 7)
    with (tmp_path / "a.sweep/results.csv").open() as table:
        assert [int(row["twice"]) for row in csv.DictReader(table)] == [2, 4, 6, 8, 10, 12, 14]
