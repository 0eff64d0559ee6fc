"""Real runs that are killed, stopped or out of space keep their files, and go on as if nothing had happened."""

import itertools
import random
import resource
import shutil
import signal
import subprocess
import time

import pytest
import xarray as xr

# Small frames at every step, so that the run is writing most of the time.
SCRIPT = """
let sim = solver(grid(#{ x: [0, 10], cells: 60, boundary: "periodic" }), medium(#{ eps: |x, t| 2 + 0.1 * sin(t) }));
sim.add(pulse(#{ center: 5, width: 2 }));
let seen = sim.add(fourier(#{ at: 3, omega: [1, 2] }));
sim.record("run.h5", #{ every: param("every", 0.125) });
sim.resume("run.ckpt");
sim.checkpoint("run.ckpt", #{ every: param("keep", 4) });
print(sim.t);
sim.run_until(param("end", 300));
seen.save("seen.csv");
"""


@pytest.fixture(scope="module")
def whole(fizeau, tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    (folder / "run.rhai").write_text(SCRIPT)
    subprocess.run([fizeau, "run.rhai"], cwd=folder, check=True)
    return xr.load_dataset(folder / "run.h5"), (folder / "seen.csv").read_text()


@pytest.fixture
def start(fizeau, tmp_path):
    (tmp_path / "run.rhai").write_text(SCRIPT)

    def start(*settings, before=(), **options):
        command = [*before, fizeau, "run.rhai", *(f"--set={setting}" for setting in settings)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        return subprocess.Popen(command, cwd=tmp_path, **pipes, **options)

    return start


def frames(folder, whole, engine="netcdf4"):
    """How many frames the record has. Each must be that of the undisturbed run."""
    found = xr.load_dataset(folder / "run.h5", engine=engine)
    assert found.equals(whole[0].isel(t=slice(len(found.t))))
    return len(found.t)


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.001)


def finish(start, folder, whole):
    assert start().wait() == 0
    assert frames(folder, whole) == len(whole[0].t)
    assert (folder / "seen.csv").read_text() == whole[1]
    assert sorted(path.name for path in folder.iterdir() if path.stat().st_size and path.name[0] == ".") == []


def test_a_run_killed_at_random_moments_loses_nothing(start, tmp_path, whole):
    moments, reached = random.Random(1851), []
    for turn in range(30):
        run = start()
        reached.append(float(run.stdout.readline()))
        time.sleep(moments.uniform(0, 0.04))
        run.kill()
        run.wait()
        assert frames(tmp_path, whole, ["netcdf4", "h5netcdf"][turn % 2]) > reached[-1] / 0.125
    assert reached == sorted(reached) and len(set(reached)) > 3
    finish(start, tmp_path, whole)


def test_a_run_killed_before_each_of_its_writes_loses_nothing(start, tmp_path, whole):
    """The index of the chunks splits near the 122nd frame. strace kills the run at each write of that frame."""
    trace = ["strace", "-f", "-o", "trace", "-e", "trace=pwrite64"]
    assert start("end=14.5", "keep=14.5").wait() == 0
    saved = {name: (tmp_path / name).read_bytes() for name in ["run.h5", "run.ckpt"]}

    def run(*options):
        for name, content in saved.items():
            (tmp_path / name).write_bytes(content)
        return start("end=15.75", "keep=100", before=[*trace, *options]).wait()

    assert run() == 0
    writes = [line for line in (tmp_path / "trace").read_text().splitlines() if "pwrite64(" in line]
    commits = [number for number, line in enumerate(writes, 1) if "HDF" in line]
    lengths = [after - before for before, after in itertools.pairwise(commits)]
    split = lengths.index(max(lengths[1:]), 1)
    assert lengths[split] > sorted(lengths[1:])[-2]
    counts = []
    for number in range(commits[split], commits[split + 2]):
        assert run("-e", f"inject=pwrite64:signal=KILL:when={number}") != 0
        counts.append(frames(tmp_path, whole))
    assert counts == sorted(counts) and counts[-1] == counts[0] + 2


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP", "SIGUSR1", "SIGUSR2", "SIGXCPU"])
def test_a_signal_ends_the_run_with_a_checkpoint(start, tmp_path, whole, name):
    run = start(preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL))
    run.stdout.readline()
    wait_for((tmp_path / "run.ckpt").exists)
    run.send_signal(signal.Signals[name])
    assert run.wait() == 128 + signal.Signals[name]
    assert 'the state is in "run.ckpt"' in run.stderr.read()
    finish(start, tmp_path, whole)


def test_nohup_keeps_a_run_going(start, tmp_path, whole):
    run = start(before=["nohup"])
    run.stdout.readline()
    run.send_signal(signal.SIGHUP)
    assert run.wait() == 0 and frames(tmp_path, whole) == len(whole[0].t)


@pytest.mark.parametrize(
    ("eps", "callback"),
    [
        ("1", '|sim| { print("busy"); sleep(0.5); print("done"); }'),
        ("|x, t| switch x { 7.0 => 2, _ => 1 }", '|sim| print("busy")'),
    ],
)
def test_a_signal_amid_script_code_still_leaves_a_checkpoint(start, tmp_path, eps, callback):
    """It comes during a callback or an interpreted formula, and comes twice. The reader of the output has left."""
    (tmp_path / "run.rhai").write_text(f"""
        let sim = solver(grid(#{{ x: [0, 1], cells: 50 }}), medium(#{{ eps: {eps} }}));
        sim.checkpoint("run.ckpt", #{{ every: 1e5 }}); sim.every(0.25, {callback}); sim.run_until(1e6);""")
    run = start()
    run.stdout.readline()
    for _ in range(2):
        run.send_signal(signal.SIGTERM)
        run.stdout.close()
        time.sleep(0.05)
    assert run.wait() == 143 and 'the state is in "run.ckpt"' in run.stderr.read()


def test_a_second_sigint_does_not_wait(start, tmp_path):
    (tmp_path / "run.rhai").write_text("print(1); sleep(600);")
    run = start()
    run.stdout.readline()
    wait_for(lambda: run.send_signal(signal.SIGINT) or run.poll() is not None)
    assert run.returncode == 130


def test_sigint_ends_entries_from_a_pipe_with_130(fizeau):
    for entry in ["print(1)\n", "print(1); loop { }\n"]:
        with subprocess.Popen([fizeau], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, bufsize=1) as run:
            run.stdin.write(entry)
            run.stdout.readline()
            run.send_signal(signal.SIGINT)
            assert run.wait(timeout=30) == 130


@pytest.mark.parametrize("room", [20_000, 333_333, 1_000_003])
def test_a_write_without_room_is_an_error_and_keeps_what_was_there(start, tmp_path, whole, room):
    assert start("end=4").wait() == 0
    run = start(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
    assert run.wait() == 1
    assert 'cannot write "run.h5": file too large' in run.stderr.read()
    assert frames(tmp_path, whole) > 32
    finish(start, tmp_path, whole)


def test_a_second_run_keeps_out_of_a_live_record(start, tmp_path, whole):
    assert start("end=4").wait() == 0
    first = start()
    size = (tmp_path / "run.h5").stat().st_size
    while (tmp_path / "run.h5").stat().st_size < size + 20_000:
        time.sleep(0.001)
    first.send_signal(signal.SIGSTOP)
    second = start()
    assert second.wait() == 1 and "another run is recording into it" in second.stderr.read()
    first.send_signal(signal.SIGCONT)
    assert first.wait() == 0 and frames(tmp_path, whole) == len(whole[0].t)


def test_a_full_disk_keeps_the_last_checkpoint(start, tmp_path, whole):
    assert start("end=4").wait() == 0
    shutil.copy(tmp_path / "run.ckpt", tmp_path / "before")
    # The disk fills up when the second checkpoint is made durable.
    full = ["strace", "-f", "-o", "trace", "-e", "trace=fsync", "-e", "inject=fsync:error=ENOSPC"]
    run = start(before=full)
    assert run.wait() == 1
    assert 'run.ckpt": no space left on device' in run.stderr.read()
    assert (tmp_path / "run.ckpt").read_bytes() == (tmp_path / "before").read_bytes()
    finish(start, tmp_path, whole)
