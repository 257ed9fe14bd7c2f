"""Results as small tables in a notebook."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape

from unc.runtime.reports.voice import NOTHING, Voice
from unc.runtime.results.batch import Batch
from unc.runtime.results.result import PointResult, Result, origin_of

_ROWS = 10


def _table(caption: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(cells: Sequence[str], tag: str) -> str:
        return "<tr>" + "".join(f'<{tag} style="text-align: left">{escape(cell)}</{tag}>' for cell in cells) + "</tr>"

    body = "".join(line(row, "td") for row in rows)
    return (
        f"<table><caption>{escape(caption)}</caption><thead>{line(header, 'th')}</thead><tbody>{body}</tbody></table>"
    )


def _lines(part: PointResult, prefix: str, voice: Voice) -> Iterator[list[str]]:
    for name, y in part.measurands.items():
        figures = f"u = {voice.number(y.u, 3, y.unit)}, k = {voice.number(y.k, 3, zeros=False)}"
        yield [prefix + name, voice.marked(y.reported or NOTHING), figures if y.reported else ""]
    for name, check in (part.checks | part.requirements).items():
        yield [prefix + name, voice.verdict(check.verdict), check.reason or ""]


def result_html(result: Result) -> str:
    model = origin_of(result)[0].graph.model
    voice = Voice(model.language)
    parts = [("", result), *((f"{model.points_name}[{n}].", point) for n, point in enumerate(result.points, 1))]
    rows = (row for prefix, part in parts for row in _lines(part, prefix, voice))
    header = [voice.say("verdict"), voice.verdict(result.verdict), result.reason or ""]
    return _table(getattr(model, "title", ""), header, rows)


def batch_html(batch: Batch, language: str) -> str:
    voice = Voice(language)
    rows = [
        [
            str(result.row),
            voice.verdict(result.verdict),
            *(voice.marked(y.reported or NOTHING) for y in result.measurands.values()),
            result.reason or "",
        ]
        for result in map(batch.__getitem__, range(min(len(batch), _ROWS)))
    ]
    header = [voice.say("row"), voice.say("verdict"), *batch.measurands, voice.say("reason")]
    return _table(repr(batch)[1:-1], header, rows + [["…"] * len(header)] * (len(batch) > _ROWS))
