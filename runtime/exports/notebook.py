"""Results as small tables in a notebook."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape

from unc.runtime.batch import Batch
from unc.runtime.reports.voice import NOTHING
from unc.runtime.reports.voice import Voice as Style
from unc.runtime.results import PointResult, Result

_ROWS = 10


def _table(caption: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(cells: Sequence[str], tag: str) -> str:
        return "<tr>" + "".join(f'<{tag} style="text-align: left">{escape(cell)}</{tag}>' for cell in cells) + "</tr>"

    body = "".join(line(row, "td") for row in rows)
    return (
        f"<table><caption>{escape(caption)}</caption><thead>{line(header, 'th')}</thead><tbody>{body}</tbody></table>"
    )


def _lines(part: PointResult, prefix: str, style: Style) -> Iterator[list[str]]:
    for name, y in part.measurands.items():
        figures = f"u = {style.number(y.u, 3, y.unit)}, k = {style.number(y.k, 3, zeros=False)}"
        yield [prefix + name, style.marked(y.reported or NOTHING), figures if y.reported else ""]
    for name, check in (part.checks | part.requirements).items():
        yield [prefix + name, style.verdict(check.verdict), check.reason or ""]


def result_html(result: Result) -> str:
    model = result._evaluation.graph.model
    style = Style(model.language)
    parts = [("", result), *((f"{model.points_name}[{n}].", point) for n, point in enumerate(result.points, 1))]
    rows = (row for prefix, part in parts for row in _lines(part, prefix, style))
    header = [style.say("verdict"), style.verdict(result.verdict), result.reason or ""]
    return _table(getattr(model, "title", ""), header, rows)


def batch_html(batch: Batch) -> str:
    style = Style(batch._graph_for(0).model.language)
    rows = [
        [
            str(result.row),
            style.verdict(result.verdict),
            *(style.marked(y.reported or NOTHING) for y in result.measurands.values()),
            result.reason or "",
        ]
        for result in map(batch.__getitem__, range(min(len(batch), _ROWS)))
    ]
    header = [style.say("row"), style.say("verdict"), *batch.measurands, style.say("reason")]
    return _table(repr(batch)[1:-1], header, rows + [["…"] * len(header)] * (len(batch) > _ROWS))
