"""No script may crash the program. The examples of the reference are spoilt at random, with a fixed seed.

FUZZ_CASES sets how many are tried.
"""

import os
import random
import re
import resource
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

CASES = int(os.environ.get("FUZZ_CASES", "300"))
REFERENCE = (Path(__file__).parents[2] / "docs" / "reference.md").read_text()
ODD = [
    *"0 -1 1 2 3 0.5 1e-300 1e300 -1e300 1e18 inf nan 9223372036854775807 true () [] [0] [[1]] #{}".split(),
    *['""', '"x"', '"pml"', '"Ey"', "[1, 0]", "[0, 1]", "[0, 1e-300]", "[nan, 1]", "[1, 2, 3]", "[-1e308, 1e308]"],
    *["#{ x: 0.5 }", "|x| x", "|t| nan", "|| ()", "|x, t| 1 / (x - t)", "|y| y", "|x| floor(1e9 * x) + 1"],
]
TOKEN = re.compile(r'"[^"]*"|\d+\.?\d*(?:e-?\d+)?|\w+|\S')


def spoil(chance):
    entry = chance.choice(REFERENCE.split("\n### ")[1:])
    text = entry.split("```rhai\n")[1].split("```")[0]
    options = re.findall(r"`(\w+)`", " ".join(row.split("|")[1] for row in entry.splitlines() if row.startswith("| `")))
    for _ in range(chance.choice([1, 1, 2])):
        tokens, odd = list(TOKEN.finditer(text)), chance.choice(ODD)
        values = [token for token in tokens if token[0][0] in '"0123456789']
        maps = list(re.finditer(r"#\{", text))
        way = chance.random()
        if way < 0.45 and options and maps:
            option, at = chance.choice(options), chance.choice(maps[-2:]).end()
            given = re.search(rf"\b{option}: (\[[^\]]*\]|[^,}}]*)", text)
            start, end, new = (*given.span(1), odd) if given else (at, at, f" {option}: {odd},")
        elif way < 0.85 and values:
            start, end, new = *chance.choice(values).span(), f"({odd})"
        else:
            start, end, new = *chance.choice(tokens).span(), chance.choice(["", chance.choice(tokens)[0]])
        text = text[:start] + new + text[end:]
    return text


def test_spoilt_examples_end_in_a_result_or_an_error(fizeau, tmp_path):
    def ending(seed):
        folder, text = tmp_path / str(seed), spoil(random.Random(seed))
        folder.mkdir()
        (folder / "a.rhai").write_text(text)
        with subprocess.Popen(
            [fizeau, "a.rhai", "--threads=1"], cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
        ) as run:
            resource.prlimit(run.pid, resource.RLIMIT_AS, (2**31, 2**31))
            try:
                message = run.communicate(timeout=0.4)[1].decode()
            except subprocess.TimeoutExpired:
                # A run may rightly be long.
                run.kill()
                return None
        if run.returncode == 0 or f"exit({run.returncode})" in text:
            return 0
        return 1 if run.returncode == 1 and "error" in message else text + message

    with ThreadPoolExecutor(2) as pool:
        assert set(pool.map(ending, range(CASES))) - {None} == {0, 1}
