"""How often a transformation names a sound common point, and how often it names exactly the bad ones.

python -m tests.benchmarks.common_points [TRIALS]
"""

import sys

import numpy as np

from surveycalc.adjustment.fitting.misfits import find_misfits, least_points

SIGMA = 0.005
MODELS = {"Rigid": ("rigid", 2), "Helmert": ("similar", 2), "Affine": ("affine", 2), "In space": ("similar", 3)}


def common_points(generator, count, dimensions):
    """Within a square kilometre and 100 m of height, turned by 37° and moved into a grid."""
    old = generator.uniform(0, [1000, 1000, 100][:dimensions], (count, dimensions))
    turn = np.array([[0.8, 0.6, 0], [-0.6, 0.8, 0], [0, 0, 1]])[:dimensions, :dimensions]
    return old, old @ turn.T + [460_000, 5_100_000, 300][:dimensions] + generator.normal(0, SIGMA, old.shape)


def share_named(model, count, trials, misses=(), swapped=False):
    """The share of trials in which just the spoilt points are named."""
    (family, dimensions), generator, right = MODELS[model], np.random.default_rng(1), 0
    for _trial in range(trials):
        old, new = common_points(generator, count, dimensions)
        for point, miss in enumerate(misses):
            way = generator.normal(size=dimensions)
            new[point] += miss * way / np.linalg.norm(way)
        if swapped:
            new[[0, 1]] = new[[1, 0]]
        found = find_misfits(family, old, new)
        right += sorted(found.points if found else []) == list(range(2 if swapped else len(misses)))
    return right / trials


def main():
    trials = int(sys.argv[1]) if len(sys.argv) > 1 else 500
    print("| Model | Points | False alarms | One of 5 cm | One of 5 m | Two of 20 cm | Two swapped |\n|" + "---|" * 7)
    for model, shape in MODELS.items():
        for count in (least_points(*shape), 8, 20):
            shares = [1 - share_named(model, count, 4 * trials)]
            shares += [share_named(model, count, trials, misses) for misses in ([0.05], [5], [0.2, 0.2])]
            shares.append(share_named(model, count, trials, swapped=True))
            print(f"| {model} | {count} | " + " | ".join(f"{100 * share:.1f} %" for share in shares) + " |", flush=True)


if __name__ == "__main__":
    main()
