"""The REPL and the progress bar, through a real pseudo-terminal."""

import os
import signal
import subprocess

import pexpect
import pytest

LONG_RUN = (
    "let sim = solver(grid(#{ x: [0, 30], cells: 3000 }), medium(#{})); sim.add(pulse(#{ center: 9, width: 1 }));"
)


class Session:
    def __init__(self, program, folder, arguments=(), colour=False):
        env = {**os.environ, "TERM": "xterm", "HOME": str(folder), "XDG_STATE_HOME": str(folder / "state")}
        env |= {} if colour else {"NO_COLOR": "1"}
        self.child = pexpect.spawn(
            program, list(arguments), cwd=folder, env=env, encoding="utf-8", timeout=30, dimensions=(40, 200)
        )

    def prompt(self):
        # The editor turns bracketed paste on once it is ready for keys.
        self.child.expect_exact("\x1b[?2004h")
        return self.child.before

    def enter(self, keys):
        """Types keys and Enter, and returns what is printed in answer."""
        self.child.send(keys + "\r")
        self.child.expect_exact("\x1b[?2004l")
        return self.prompt()


@pytest.fixture
def repl(fizeau, tmp_path):
    session = Session(fizeau, tmp_path)
    session.prompt()
    yield session
    session.child.close(force=True)


def test_completion(repl, tmp_path):
    (tmp_path / "some_script.rhai").write_text("let loaded = 42;")
    assert "7 cells" in repl.enter('gri\t#{ x: [0, 1], cel\t7, bound\t"per\t })')
    repl.enter(LONG_RUN + " let distance = 3;")
    repl.enter("sim.run_u\t(dista\t)")
    assert "3.0" in repl.enter("sim.t")
    repl.enter(":loa\tsome_s\t")
    assert "42" in repl.enter("loaded")


def test_an_open_bracket_continues_on_the_next_line(repl):
    repl.enter("fn area(r) {\r  pi * r^2\r}")
    assert "12.566" in repl.enter("area(2)")
    assert "sin(t) + 1  (compiled)" in repl.enter("medium(#{\r eps: |t| 1 +\r sin(t)\r})")


def test_ctrl_c_stops_a_run_which_then_goes_on(repl):
    repl.enter(LONG_RUN)
    repl.child.send("sim.run_until(1e6)\r")
    repl.child.expect(r"\d+ (s|min) left")
    repl.child.sendintr()
    assert "interrupted at t = " in repl.prompt()
    repl.enter("let before = sim.t; let energy = sim.energy();")
    repl.enter("sim.run_until(before + 1)")
    assert "true" in repl.enter("before > 0 && sim.t == before + 1 && abs(sim.energy() / energy - 1) < 1e-6")


def test_ctrl_c_stops_an_endless_loop_and_errors_cost_nothing(repl):
    repl.child.send('let turns = 0; loop { turns += 1; if turns == 9 { print("go" + "ing"); } }\r')
    repl.child.expect_exact("going")
    repl.child.sendintr()
    assert "interrupted" in repl.prompt()
    assert "did you mean `turns`" in repl.enter("trns")
    assert "true" in repl.enter("turns >= 9")


def test_history_lasts_and_input_is_highlighted(repl, fizeau, tmp_path):
    repl.enter("6 * 7")
    repl.child.sendeof()
    repl.child.expect(pexpect.EOF)
    again = Session(fizeau, tmp_path, colour=True)
    again.prompt()
    again.child.send("\x1b[A")
    again.child.expect_exact("\x1b[36m6\x1b[0m")
    assert "42" in again.enter("")


def test_a_script_ends_cleanly_on_ctrl_c(fizeau, tmp_path):
    (tmp_path / "a.rhai").write_text(LONG_RUN + 'sim.record("a.h5", #{ every: 1e5 }); sim.run_until(1e6);')
    child = Session(fizeau, tmp_path, ["a.rhai"]).child
    child.expect("left")
    child.sendintr()
    child.expect(pexpect.EOF)
    child.close()
    assert child.exitstatus == 130
    loaded = subprocess.run([fizeau], input='load("a.h5")', cwd=tmp_path, text=True, capture_output=True, check=True)
    assert "1 frames" in loaded.stdout


@pytest.mark.parametrize("command", ["run a.rhai", "sweep a.rhai --over n=1", "< a.rhai"])
@pytest.mark.parametrize("shell", ["-c", "-ic"])
def test_ctrl_c_stops_a_loop_of_the_shell(fizeau, tmp_path, shell, command):
    script = LONG_RUN + 'param("n", 0); sim.checkpoint("a.ckpt", #{ every: 1e5 });'
    (tmp_path / "a.rhai").write_text(script + 'sim.every(0.01, || save([1], "going.csv")); sim.run_until(1e6);\n')
    loop = f'for turn in 1 2; do "$0" {command}; touch went_on; done'
    child = Session("bash", tmp_path, ["--norc", shell, loop, fizeau]).child
    while not any(tmp_path.rglob("going.csv")):
        assert child.expect([pexpect.TIMEOUT, pexpect.EOF], timeout=0.01) == 0
    child.sendintr()
    child.expect(pexpect.EOF)
    child.close()
    assert not (tmp_path / "went_on").exists() and any(tmp_path.rglob("a.ckpt"))


def test_the_repl_outlives_ctrl_c_and_gives_the_code_of_exit(fizeau, tmp_path):
    repl = Session("bash", tmp_path, ["-c", '"$0"; echo "code $?"', fizeau])
    repl.prompt()
    repl.child.send('print("go" + "ing"); loop { }\r')
    repl.child.expect_exact("going")
    repl.child.sendintr()
    repl.prompt()
    repl.child.send("exit(3)\r")
    repl.child.expect_exact("code 3")


def test_a_terminal_that_closes_leaves_a_checkpoint(fizeau, tmp_path):
    script = LONG_RUN + 'sim.checkpoint("a.ckpt", #{ every: 1e5 }); sim.every(0.01, || print("going"));'
    (tmp_path / "a.rhai").write_text(script + "sim.run_until(1e6);")
    child = Session(fizeau, tmp_path, ["a.rhai"]).child
    child.expect_exact("going")
    child.ptyproc.fileobj.close()
    assert child.wait() == 129 and (tmp_path / "a.ckpt").exists()


def test_entries_typed_ahead_are_kept(repl):
    repl.child.send("sleep(0.3)\r")
    repl.child.expect_exact("\x1b[?2004l")
    repl.child.send("let a = 6;\rlet b = 7;\ra * b * 101\r")
    repl.child.expect_exact("4242")


@pytest.mark.parametrize("entry", ["", LONG_RUN + " sim.run_until(1e6)\r"])
def test_sigterm_ends_the_repl(repl, entry):
    repl.child.send(entry)
    if entry:
        repl.child.expect_exact("left, t = ")
    repl.child.kill(signal.SIGTERM)
    repl.child.expect(pexpect.EOF)
    assert repl.child.wait() == 143
