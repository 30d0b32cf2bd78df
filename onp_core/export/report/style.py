"""How the report looks, on a screen and on paper."""

WIDTH = 720
"""Of the text and the widest pictures, in pixels."""

STYLE = f"""
:root {{ color-scheme: only light; --ink: #1b2230; --faint: #5d6676; --line: #d3d7de;
  --quiet: #eef0f3; --absent: #c42b3b; --window: #fbdde1; --accent: #1f62d0 }}
* {{ box-sizing: border-box; print-color-adjust: exact; -webkit-print-color-adjust: exact }}
body {{ font: 15px/1.45 Helvetica, Arial, sans-serif; color: var(--ink);
  background: #fff; max-width: {WIDTH + 32}px; margin: 48px auto; padding: 0 16px;
  overflow-wrap: anywhere }}
h1 {{ font-size: 28px; line-height: 1.2; margin: 0 0 8px }}
h2 {{ font-size: 20px; margin: 40px 0 8px; padding-bottom: 6px; border-bottom: 2px solid }}
h3 {{ font-size: 15px; margin: 20px 0 6px }}
h2, h3, .lead {{ break-after: avoid }}
p {{ margin: 6px 0 }}
.faint, figcaption, footer {{ color: var(--faint) }}
.small, figcaption, footer {{ font-size: 12.5px }}
footer {{ margin-top: 32px }}
.note {{ white-space: pre-wrap; border-left: 3px solid #e69f00; padding: 2px 12px; margin: 10px 0 }}

article {{ padding: 20px 0 18px; border-bottom: 1px solid var(--line); break-inside: avoid }}
article:last-child {{ border-bottom: 0; padding-bottom: 0 }}
article > h3 {{ display: flex; gap: 10px; align-items: baseline; margin: 0 0 10px; font: inherit }}
.rank {{ flex: none; font-size: 20px; font-weight: 700 }}
.summary {{ display: flex; flex-wrap: wrap; gap: 8px 28px; align-items: flex-start }}
.summary > div {{ flex: 1 1 320px }}
.summary p:first-child {{ margin-top: 0 }}
.sentence {{ font-size: 16px }}
.mostly {{ font-size: 13.5px; color: var(--faint) }}
summary {{ margin-top: 20px; font-size: 16px; font-weight: 700; cursor: pointer }}
figure {{ margin: 14px 0 0 }}
figcaption {{ margin-top: 6px }}

.chips {{ display: inline-flex; flex-wrap: wrap; gap: 4px 6px; align-items: center }}
.chip {{ display: inline-block; padding: 1px 9px; border: 1.5px solid transparent;
  border-radius: 5px; font-weight: 600; unicode-bidi: isolate }}
.chip.occasions {{ background: var(--line) }}
.chip.absent {{ color: var(--absent); border-color: var(--absent); border-radius: 14px }}
.dot {{ display: inline-block; width: 9px; height: 9px; border-radius: 5px; margin-right: 6px }}
.swatch {{ display: inline-block; width: 18px; height: 11px; margin-right: 5px;
  vertical-align: -1px; background: var(--window) }}
.bins {{ display: flex; flex-wrap: wrap; gap: 6px 16px; margin: 12px 0; font-size: 13px }}

svg {{ display: block; max-width: 100%; height: auto; overflow: visible;
  font: 11px Helvetica, Arial, sans-serif; fill: var(--ink) }}
svg .faint {{ fill: var(--faint) }}
svg .name {{ font-weight: 700 }}
svg .figure {{ font-size: 20px; font-weight: 700 }}
svg .absent {{ fill: var(--absent) }}
svg .window {{ fill: var(--window) }}
svg .band {{ fill: var(--accent); opacity: 0.3 }}
svg .line {{ fill: var(--line) }}
svg .stroke {{ fill: none; stroke-linejoin: round; stroke-linecap: round }}
svg .quiet {{ fill: var(--quiet) }}
svg .rest {{ fill: var(--line) }}
svg .event {{ fill: #fff; stroke: #b9bfca }}
svg .rule {{ stroke: var(--line) }}
svg .mark {{ stroke: var(--ink); stroke-width: 1.5; fill: none }}
svg .curve {{ stroke: var(--faint); stroke-linejoin: round; fill: none }}
svg .values {{ stroke: var(--ink); stroke-width: 3.2; stroke-linecap: round }}
svg .matched {{ stroke: var(--ink) }}
svg .middle {{ text-anchor: middle }}
svg .end {{ text-anchor: end }}

table {{ border-collapse: collapse; width: 100%; margin-top: 12px; font-size: 13px }}
tr, dl > div {{ break-inside: avoid }}
th, td {{ text-align: left; vertical-align: baseline; padding: 5px 0 5px 10px;
  border-bottom: 1px solid var(--line) }}
th {{ white-space: nowrap; font-size: 12px; border-color: var(--ink) }}
tr > :first-child {{ padding-left: 0 }}
td .chip {{ padding: 0 6px; font-size: 12px; font-weight: 400 }}
td .chips {{ gap: 3px 4px }}
.number {{ text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums }}
.status {{ white-space: nowrap }}
.broken {{ color: var(--absent); font-weight: 700 }}
dl {{ margin: 10px 0; font-size: 13.5px }}
dl > div {{ display: flex; gap: 16px; padding: 3px 0 }}
dt {{ flex: 0 0 136px; font-weight: 600 }}
dd {{ margin: 0 }}

@page {{ margin: 15mm; @bottom-center {{ content: counter(page); font: 9pt sans-serif }} }}
@media print {{ body {{ margin: 0 auto; padding: 0; max-width: {WIDTH}px; zoom: 0.86 }} }}
"""
