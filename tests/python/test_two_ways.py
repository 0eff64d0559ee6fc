"""The same physics, said in two ways, must give the same results. The scenes are random, with a fixed seed.

TWO_WAYS_CASES sets how many are tried; 2080 take each pair of features once. TWO_WAYS_SEED gives other scenes.
"""

import os
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from pathlib import Path
from tempfile import mkdtemp

from two_ways.cases import cases
from two_ways.comparison import Outcome, judge
from two_ways.features import FEATURES
from two_ways.script import script
from two_ways.ways import WAYS

CASES = int(os.environ.get("TWO_WAYS_CASES", "250"))
SEED = int(os.environ.get("TWO_WAYS_SEED", "1"))


def test_both_ways_give_the_same_results(fizeau, tmp_path):
    drawn = list(islice(cases(SEED), CASES))
    with ThreadPoolExecutor(2) as pool:
        judged = pool.map(lambda case: judge(fizeau, Path(mkdtemp(dir=tmp_path)), case), drawn)
        verdicts = dict(zip(drawn, judged, strict=True))
    outcomes = Counter(verdict.outcome.value for verdict in verdicts.values())
    print(dict(outcomes))
    for case, verdict in verdicts.items():
        if verdict.outcome is Outcome.FAILED:
            pair = case.pair()
            print(f"\n{case}: {verdict.reason}\n// One way\n{script(pair.first)}\n// The other\n{script(pair.second)}")
    assert outcomes[Outcome.FAILED.value] == 0, f"with TWO_WAYS_SEED={SEED}; the scripts are printed below"

    # Refusals and warnings must not hollow the test out.
    agreed = [case for case, verdict in verdicts.items() if verdict.outcome is Outcome.AGREED]
    assert len(agreed) >= 0.9 * CASES, outcomes
    assert {case.way for case in agreed} == set(WAYS)
    assert {name for case in agreed for name in case.features} == set(FEATURES)
