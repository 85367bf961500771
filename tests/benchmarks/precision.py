"""How often ellipses hold the truth, sound surveys raise an alarm, and planted faults are found.

python -m tests.benchmarks.precision [SEEDS]
"""

import sys

import numpy as np

from tests import trials
from tests.support import solve

SURVEYS = {"r = 3": trials.small, "r = 9": trials.quadrilateral, "r = 41": trials.braced}


def share(outcomes):
    return f"{100 * np.mean(list(outcomes)):5.1f} %"


def networks(seeds):
    print(f"{'':<24}{'coverage':>10}{'alarms':>10}{'power':>10}")
    for precision in ("guarded", "a-posteriori"):
        for title, survey in SURVEYS.items():
            sound = [(truth, solve(form)) for truth, form in (survey(seed, precision=precision) for seed in seeds)]
            covered = share(inside for truth, result in sound for inside in trials.coverage(result, truth))
            alarms = share(trials.raises_alarm(result) for _truth, result in sound)
            power = share(trials.finds_its_mdb(survey, seed, precision=precision) for seed in seeds)
            print(f"{precision + ', ' + title:<24}{covered:>10}{alarms:>10}{power:>10}", flush=True)


def field_jobs(seeds):
    print(f"{'Field book':<24}{'stations':>10}{'details':>10}{'alarms':>10}")
    details = [station + number for station in "ABCDEF" for number in "12"]
    for size, one_face in ((300, False), (300, True), (3000, True)):
        jobs = [trials.field_job(seed, size, one_face) for seed in seeds]
        covered = (
            share(inside for truth, result in jobs for inside in trials.coverage(result, truth, names))
            for names in ("BDF", details)
        )
        alarms = share(trials.raises_alarm(result) for _truth, result in jobs)
        title = f"{size} m, {'one face' if one_face else 'two faces'}"
        print(f"{title:<24}{next(covered):>10}{next(covered):>10}{alarms:>10}", flush=True)


def blunders(seeds):
    print(f"{'Find blunders':<40}{'all found':>10}{'innocent':>10}")
    cases = [("r = 9", 2, (30, 100)), ("r = 9", 2, (100, 100_000)), ("r = 41", 4, (10, 100_000)), ("r = 9", 0, (1, 1))]
    for title, count, sizes in cases:
        planted = [trials.with_blunders(SURVEYS[title](seed)[1], seed, count, sizes) for seed in seeds]
        found = [(trials.left_out(form)[0], rows) for form, rows in planted]
        whole, innocent = share(out >= rows for out, rows in found), share(bool(out - rows) for out, rows in found)
        print(f"{f'{title}, {count} of {sizes[0]} to {sizes[1]} σ':<40}{whole:>10}{innocent:>10}", flush=True)
    innocent = share(bool(trials.left_out(trials.overweighted(seed))[0]) for seed in seeds)
    print(f"{'r = 41, none; distances at a quarter σ':<40}{'':>10}{innocent:>10}")


def control(seeds):
    for fault in ("10 cm", "swapped", "dummy"):
        planted = (trials.with_bad_control(trials.braced(seed, precision="guarded")[1], seed, fault) for seed in seeds)
        print(f"{'Control, ' + fault:<40}{share(trials.names_bad_control(*case) for case in planted):>10}", flush=True)
    spoiled = (trials.with_blunders(trials.braced(seed)[1], seed, 1, (10, 100_000))[0] for seed in seeds)
    blamed = share(bool(solve(form).get("summary", {}).get("suspect_control")) for form in spoiled)
    print(f"{'Control named for a blunder':<40}{blamed:>10}")


def main():
    count = int(sys.argv[1]) if sys.argv[1:] else 1000
    networks(range(count))
    field_jobs(range(count // 5))
    blunders(range(count // 5))
    control(range(count // 5))


if __name__ == "__main__":
    main()
