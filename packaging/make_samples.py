"""Write the synthetic sample into resources/samples."""

import random
from pathlib import Path

rng = random.Random(1)
lines = []
for _ in range(300):
    middle = rng.choices(["browse", "review", "coupon"], k=rng.randint(1, 2))
    lines.append(
        " ".join(["login", *rng.choices(["browse", "confirm"], k=2), "order", *middle, "pay"])
    )
folder = Path(__file__).resolve().parent.parent / "resources" / "samples"
(folder / "orders.txt").write_text("\n".join(lines) + "\n")
