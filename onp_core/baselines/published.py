"""The paper's experiments, and the figures that its text prints. Its charts are not read off."""

from typing import NamedTuple

from onp_core.baselines.methods import GAPLESS, METHODS

GAPPED = tuple(name for name in METHODS if name not in GAPLESS)
DECLARED = {"SDB5": "A,B,C,D,E,F,G,H,I,J"}


class Experiment(NamedTuple):
    dataset: str
    gap: tuple[int, int]
    minsups: tuple[int, ...]
    """For the methods with gaps; then, where they take part, for e-NSP and e-RNSP."""
    symbols: int | None = None

    @property
    def name(self) -> str:
        return self.dataset if self.symbols is None else f"{self.symbols:,}"


_LENGTHS = (40_000, 50_000, 60_000, 70_000, 80_000, 90_000, 100_302)
SECTIONS = {
    "5.3 Effectiveness": [
        *(Experiment(f"SDB{number}", (0, 3), (500,)) for number in (1, 2, 3, 4)),
        *(
            Experiment(f"SDB{number}", (0, 2), (minsup,))
            for number, minsup in enumerate((15, 15, 60, 20, 80), 5)
        ),
    ],
    "5.4 Scalability": [Experiment("SDB11", (0, 4), (3000,), length) for length in _LENGTHS],
    "5.5.1 Similar numbers of patterns": [
        Experiment("SDB5", (0, 19), (12, 7, 7)),
        Experiment("SDB6", (0, 43), (30, 16, 16)),
        Experiment("SDB7", (0, 230), (109, 24, 53)),
        Experiment("SDB8", (0, 6), (17, 10, 10)),
        Experiment("SDB9", (0, 13), (102, 50, 50)),
    ],
    "5.5.2 Similar numbers of positive patterns": [
        Experiment("SDB5", (0, 19), (7, 7, 7)),
        Experiment("SDB6", (0, 43), (16, 15, 15)),
        Experiment("SDB7", (0, 230), (102, 28, 62)),
        Experiment("SDB8", (0, 6), (20, 20, 20)),
        Experiment("SDB9", (0, 13), (100, 100, 100)),
    ],
}

# By section number, experiment and method (None for every method with gaps).
_FIGURES: dict[tuple[str, str, str | None], dict[str, float]] = {
    **{
        ("5.3", f"SDB{number}", None): {"patterns": count}
        for number, count in enumerate((157, 269, 143, 401, 65, 975, 151, 219, 270), 1)
    },
    ("5.3", "SDB1", "ONP-Miner"): {"candidates": 1144, "seconds": 0.625},
    ("5.3", "SDB1", "SRMP-N"): {"candidates": 1144, "seconds": 2.094},
    ("5.3", "SDB9", "ONP-Miner"): {"candidates": 1274, "seconds": 0.297},
    ("5.3", "SDB9", "ONP-ALL"): {"candidates": 2878, "seconds": 0.469},
    ("5.3", "SDB9", "ONP-BFS"): {"candidates": 51506, "seconds": 7.360},
    ("5.3", "SDB9", "ONP-DFS"): {"candidates": 51506, "seconds": 7.282},
    **{
        ("5.4", f"{length:,}", None): {"patterns": count}
        for length, count in zip(_LENGTHS, (5, 35, 62, 106, 216, 428, 753), strict=True)
    },
    ("5.4", "40,000", "ONP-Miner"): {"candidates": 83, "seconds": 0.281},
    ("5.4", "90,000", "ONP-Miner"): {"candidates": 3369, "seconds": 6.578},
    ("5.4", "100,302", "ONP-Miner"): {"candidates": 6123, "seconds": 12.844},
    ("5.4", "100,302", "SRMP-N"): {"candidates": 6123, "seconds": 882.891},
    ("5.4", "100,302", "ONP-ALL"): {"candidates": 21375, "seconds": 34.734},
    ("5.4", "100,302", "ONP-BFS"): {"candidates": 161070, "seconds": 3647.594},
    ("5.4", "100,302", "ONP-DFS"): {"candidates": 161070, "seconds": 3680.282},
    ("5.5.1", "SDB6", "ONP-Miner"): {"negative": 1174},
    ("5.5.1", "SDB6", "e-NSP"): {"negative": 0},
    ("5.5.1", "SDB6", "e-RNSP"): {"negative": 9},
    ("5.5.1", "SDB7", "ONP-Miner"): {"negative": 4761},
    ("5.5.1", "SDB7", "e-NSP"): {"negative": 0},
    ("5.5.1", "SDB7", "e-RNSP"): {"negative": 0},
    ("5.5.1", "SDB9", "ONP-Miner"): {
        "patterns": 516,
        "positive": 51,
        "negative": 465,
        "seconds": 0.610,
    },
    ("5.5.1", "SDB9", "e-NSP"): {
        "patterns": 523,
        "positive": 325,
        "negative": 198,
        "seconds": 0.656,
    },
    ("5.5.1", "SDB9", "e-RNSP"): {
        "patterns": 510,
        "positive": 312,
        "negative": 198,
        "seconds": 2.563,
    },
    ("5.5.2", "SDB5", "ONP-Miner"): {"seconds": 1837.032},
    ("5.5.2", "SDB9", "ONP-Miner"): {"positive": 54, "negative": 503},
    ("5.5.2", "SDB9", "e-NSP"): {"positive": 64, "negative": 16},
    ("5.5.2", "SDB9", "e-RNSP"): {"positive": 54, "negative": 16},
}

CASE_STUDY = Experiment("SDB10", (4, 4), (50,))
CASE_STUDY_COUNTS = {
    "all": 178,
    "length 2": 85,
    "length 3": 93,
    "length 3, positive": 4,
    "length 3, negative": 89,
}
# Table 5: by first symbol and place, how many patterns have each symbol; None is a plain gap.
TABLE_5: dict[str, list[dict[str | None, int]]] = {
    "a": [
        {"a": 75},
        {"b": 15, "c": 5, "d": 15, "e": 15, "f": 5, "g": 8, None: 12},
        {"c": 34, "f": 41},
        {"a": 16, "b": 16, "c": 15, "d": 11, "g": 4, None: 13},
        {"e": 56, "f": 19},
    ],
    "e": [
        {"e": 14},
        {"a": 3, "b": 3, "c": 3, "g": 3, None: 2},
        {"f": 14},
        {"a": 5, "b": 5, None: 4},
        {"c": 14},
    ],
}


def figures(section: str, experiment: Experiment, method: str) -> dict[str, float]:
    place = (section.split()[0], experiment.name)
    return _FIGURES.get((*place, None), {}) | _FIGURES.get((*place, method), {})
