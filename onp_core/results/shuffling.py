"""What chance means when patterns are scored."""

from dataclasses import dataclass
from typing import TypedDict

from onp_core.base.setting import Kind, check_choices, setting, whole_number

SCORING = "telling findings from filler"


class ShufflingKeywords(TypedDict, total=False):
    """What an editor offers for `Shuffling`."""

    shuffle: str
    shuffles: int
    seed: int


@dataclass(frozen=True)
class Shuffling:
    shuffle: str = setting(
        "pairs",
        "Shuffle",
        "What chance means for Surprise. A plain shuffle mostly rediscovers smoothness.",
        Kind.CHOICE,
        section=SCORING,
        choices={"pairs": "Keep pairs", "plain": "Plain"},
    )
    shuffles: int = setting(
        99,
        "Shuffles",
        "How many shuffled copies to score against.",
        Kind.WHOLE,
        section=SCORING,
        placeholder="N",
    )
    seed: int = setting(
        0, "Seed", "Where the random shuffles start.", Kind.WHOLE, section=SCORING, placeholder="N"
    )

    def __post_init__(self) -> None:
        check_choices(self)
        # With fewer than 19, nothing could ever reach the 5% level.
        whole_number(self.shuffles, "The number of shuffles", 19, 100_000, setting="shuffles")
        whole_number(self.seed, "The seed", 0, setting="seed")
