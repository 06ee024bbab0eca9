"""Any mix of options ends in an answer or in one line, and the exit status agrees with the verifier."""

import random

import pytest

import engine

OPTIONS = [
    *(f"--model {model}" for model in engine.MODELS),
    *(f"--contingency {contingency}" for contingency in engine.CONTINGENCIES),
    *("--max-per-bus 1", "--no-sharing", "--min-cover 2", "--max-degree", "--repair", "--no-tie-break"),
    *("--existing 2,2,8", "--forbid 7,8", "--forbid 1,2,5", "--critical 8", "--costs 4=0,6=2.5"),
    *("--channel-cost 0.1", "--substation-cost 3", "--budget 0", "--budget 2", "--max-error 0.0007"),
    *("--zero-injection none", "--zero-injection 4,5,7,9", "--accuracy", "--all"),
]
COMMANDS = ["solve", "solve", "stages --budgets 1,0,3", "mend --pmus 2,6 --lost 6", "verify --pmus 2,6,9"]


@pytest.mark.parametrize("seed", range(25))
def test_a_random_mix_of_options(run, seed):
    rng = random.Random(seed)
    command = rng.choice(COMMANDS)
    line = f"{command} ieee14 {' '.join(rng.sample(OPTIONS, rng.randint(1, 3)))} -q -o plan.json -o plan.html"
    status, out, err = run(line)
    if status == 2:
        assert (out, err.count("\n")) == ("", 1), line
        return
    assert (status in (0, 1), err) == (True, ""), line
    plan = engine.read_plan("plan.json")
    assert status == 1 or plan.holds, line
    assert status == 1 or plan.verdict.holds or "--budget" in line, line
