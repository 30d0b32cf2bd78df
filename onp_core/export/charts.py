"""Bar charts as PNG files, for the command line."""

from collections.abc import Mapping

from onp_core.files import PathLike, replacing
from onp_core.late import matplotlib_figure

Panel = list[tuple[str, str, float | None, float | None]]
"""Group, series, our figure, and the published one."""

_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9")


def write_bar_charts(path: PathLike, title: str, panels: Mapping[str, Panel]) -> None:
    figure = matplotlib_figure.Figure(figsize=(11, 2.7 * len(panels)), layout="constrained")
    figure.suptitle(title)
    for axes, (measure, panel) in zip(
        figure.subplots(len(panels), squeeze=False).flat, panels.items(), strict=True
    ):
        groups, series = (list(dict.fromkeys(entry[part] for entry in panel)) for part in (0, 1))
        width = 0.8 / len(series)
        xs = [
            groups.index(group) - 0.4 + (series.index(name) + 0.5) * width
            for group, name, _, _ in panel
        ]
        for name, colour in zip(series, _COLOURS, strict=False):
            bars = [
                (x, entry[2] or 0) for x, entry in zip(xs, panel, strict=True) if entry[1] == name
            ]
            axes.bar(*zip(*bars, strict=True), width=width, color=colour, label=name)
        marks = [(x, entry[3]) for x, entry in zip(xs, panel, strict=True) if entry[3] is not None]
        axes.plot(
            [x for x, _ in marks], [y for _, y in marks], "kD", markersize=4, label="published"
        )
        sizes = [value for entry in panel for value in entry[2:] if value]
        if sizes and max(sizes) > 100 * min(sizes):
            axes.set_yscale("log")
        axes.set_xticks(
            range(len(groups)),
            groups,
            rotation=40 if len(groups) > 9 else 0,
            ha="right" if len(groups) > 9 else "center",
        )
        axes.set_ylabel(measure)
        axes.spines[["top", "right"]].set_visible(False)
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=6)
    with replacing(path) as stream:
        figure.savefig(stream, format="png")
