"""What clusters do to a program: network file systems, control groups, launchers. Mocks stand in for them."""

import fcntl
import os
import shutil
import signal
import struct
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest

RECORD = """
let sim = solver(grid(#{ x: [0, 10], cells: 40 }), medium(#{}));
sim.record("run.h5", #{ every: 1 });
sim.resume("run.ckpt");
sim.checkpoint("run.ckpt", #{ every: 1 });
sim.run_until(sim.t + 1);
sim.save("end.csv");
print(sim.t);
sleep(param("pause", 0));
"""
THREADS = """
let sim = solver(grid(#{ x: [0, 1], y: [0, 1], cells: 200 }), medium(#{}));
sim.add(pulse(#{ center: [0.5, 0.5], width: 0.1 }));
sim.run_until(0.001);
print("ready");
sleep(600);
"""
CORES = len(os.sched_getaffinity(0))


@pytest.fixture(scope="module")
def mock(tmp_path_factory):
    library = tmp_path_factory.mktemp("mock") / "mock_system.so"
    source = Path(__file__).with_name("mock_system.c")
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library, source, "-ldl"], check=True)
    return {"LD_PRELOAD": str(library)}


@pytest.fixture
def start(fizeau, tmp_path):
    started = []

    def start(script, *arguments, program=fizeau, verb="run", **variables):
        (tmp_path / "a.rhai").write_text(script)
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        command = [program, verb, "a.rhai", *arguments]
        started.append(subprocess.Popen(command, cwd=tmp_path, env=os.environ | variables, **pipes))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.communicate()


def ending(process):
    out, err = process.communicate(timeout=60)
    return process.returncode, out + err


@contextmanager
def reader(path):
    """Holds the lock that HDF5's `flock` becomes on NFS."""
    with path.open("rb") as file:
        fcntl.fcntl(file, fcntl.F_OFD_SETLK, struct.pack("hhqqq", fcntl.F_RDLCK, 0, 0, 0, 0))
        yield


@pytest.mark.parametrize("mount", ["nfs", "smb"])
def test_files_are_written_and_guarded_on_a_network(start, mock, tmp_path, mount):
    host = mock | {"MOCK_MOUNT": mount, "MOCK_PID": "77"}
    # The first run begins the record, and the next resumes it.
    for time in ["1.0\n", "2.0\n"]:
        first = start(RECORD, "--set=pause=600", **host)
        assert first.stdout.readline() == time, ending(first)
        code, said = ending(start(RECORD, **host))
        assert code == 1 and "another run is recording into it" in said
        first.kill()
        first.wait()
    (tmp_path / ".run.ckpt.fizeau-killed").write_text("a draft")
    assert ending(start(RECORD, **host)) == (0, "3.0\n")
    assert sorted(os.listdir(tmp_path)) == ["a.rhai", "end.csv", "run.ckpt", "run.h5"]
    assert ending(start(RECORD, "--over=pause=0,0.01", verb="sweep", **host))[0] == 0


def test_a_reader_on_nfs_neither_hides_a_writer_nor_keeps_it_out(start, tmp_path):
    assert ending(start(RECORD))[0] == 0
    with reader(tmp_path / "run.h5"):
        first = start(RECORD, "--set=pause=600")
        assert first.stdout.readline() == "2.0\n"
        for _ in range(2):
            assert "another run is recording into it" in ending(start(RECORD))[1]
        first.kill()
        first.wait()
        assert ending(start(RECORD)) == (0, "3.0\n")
    assert sorted(os.listdir(tmp_path)) == ["a.rhai", "end.csv", "run.ckpt", "run.h5"]


def test_a_sweep_outlives_its_binary(start, fizeau, tmp_path):
    program = shutil.copy(fizeau, tmp_path / "fizeau")
    sweep = start('sleep(0.1 + 0 * param("n", 0));', "--over=n=1:4", "--jobs=1", program=program, verb="sweep")
    assert sweep.stderr.readline() == "n=1: finished\n"
    sweep.send_signal(signal.SIGSTOP)
    program.unlink()
    program.write_text("another release")
    sweep.send_signal(signal.SIGCONT)
    code, said = ending(sweep)
    assert code == 0 and "4 of 4 runs finished" in said and "warning" not in said


def test_a_sweep_passes_a_signal_on_and_says_that_its_script_was_changed(start, tmp_path):
    script = 'if param("n", 0) == 2 { loop { } }'
    sweep = start(script, "--over=n=1:2", "--jobs=1", verb="sweep")
    assert sweep.stderr.readline() == "n=1: finished\n"
    (tmp_path / "b.rhai").write_text(script + "print(1);")
    (tmp_path / "b.rhai").replace(tmp_path / "a.rhai")
    sweep.send_signal(signal.SIGUSR1)
    code, said = ending(sweep)
    assert code == 128 + signal.SIGUSR1 and "1 of 2 runs finished" in said and "the script was changed" in said


@pytest.mark.parametrize(
    ("group", "folder", "limit", "stat"),
    [
        ("0::/slurm/job/task", "slurm/job", "memory.max", "anon 100000000\nfile 190000000"),
        ("4:memory:/job/task", "memory/job", "memory.limit_in_bytes", "total_cache 190000000\ntotal_rss 100000000"),
    ],
)
def test_the_memory_of_the_job_is_the_limit(start, mock, tmp_path, group, folder, limit, stat):
    files = {"proc/self/cgroup": group, "proc/meminfo": "MemTotal: 64000000 kB\nMemAvailable: 60000000 kB"}
    files |= {f"sys/fs/cgroup/{folder}/{limit}": "300000000", f"sys/fs/cgroup/{folder}/memory.stat": stat}
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")

    def run(script):
        return ending(start(script, **mock, MOCK_ROOT=str(tmp_path)))

    code, said = run("solver(grid(#{ x: [0, 1], y: [0, 1], cells: 2000 }), medium(#{}));")
    assert code == 1 and "and there is 300" in said
    code, said = run('let text = "x"; for turn in 0..29 { text += text; }')
    assert code == 1 and "out of memory" in said
    assert run('for again in 0..10 { let text = "x"; for turn in 0..25 { text += text; } }') == (0, "")


@pytest.mark.skipif(CORES < 2, reason="needs two cores")
@pytest.mark.parametrize(
    ("variables", "threads"),
    [
        ({"SLURM_CPUS_ON_NODE": "1"}, 1),
        ({"SLURM_CPUS_PER_TASK": "1"}, 1),
        ({"SLURM_CPUS_ON_NODE": "2", "SLURM_CPUS_PER_TASK": "1"}, 2),
        ({"SLURM_CPUS_ON_NODE": "2", "SLURM_CPUS_PER_TASK": "1", "SLURM_STEP_NUM_TASKS": "1"}, 1),
        ({"SLURM_CPUS_ON_NODE": "2", "OMPI_COMM_WORLD_LOCAL_SIZE": "2"}, 1),
    ],
)
def test_threads_are_the_share_that_slurm_gives(start, variables, threads):
    def count(run):
        assert run.stdout.readline() == "ready\n"
        return len(os.listdir(f"/proc/{run.pid}/task"))

    counts = {count(start(THREADS, f"--threads={given}")): given for given in [1, 2]}
    assert len(counts) == 2 and counts[count(start(THREADS, **variables))] == threads


@pytest.mark.parametrize("outer", [{}, {"SLURM_STEP_NUM_TASKS": "1", "SLURM_PROCID": "0", "PMIX_NAMESPACE": "job@1"}])
def test_without_mpi_only_the_first_copy_of_a_pmix_job_runs(start, tmp_path, outer):
    code, said = ending(start('save([1], "a.csv");', PMIX_RANK="3", **outer))
    assert code == 1 and "as rank 3 of a job" in said and "--alone" in said and os.listdir(tmp_path) == ["a.rhai"]
    assert ending(start("print(7);", PMIX_RANK="0", **outer)) == (0, "7\n")
    assert ending(start("print(7);", "--alone", PMIX_RANK="3", **outer)) == (0, "7\n")
