"""What comes of random sound surveys with no start values. Arguments: the first seed, the last plus one, and shapes."""

import sys
from collections import Counter

from tests.random_surveys import SHAPES, Survey


def main(first="0", end="200", *shapes):
    total = Counter()
    for shape in shapes or SHAPES:
        counts, bad = Counter(), []
        for seed in range(int(first), int(end)):
            if (survey := Survey(shape, seed)).is_sound():
                verdict, suspected = survey.judge()
                counts.update({"sound": 1, verdict: 1, "blunder suspected": suspected})
                if verdict in ("failed", "another solution, unannounced"):
                    bad.append(seed)
        print(shape, dict(counts), "bad seeds:", bad[:20], flush=True)
        total += counts
    print("all", dict(total))


if __name__ == "__main__":
    main(*sys.argv[1:])
