"""The data of studies: a fitted line, and a gauge's readings by part and operator."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean, linear_regression

from unc.runtime.reports.charts.axes import AXIS, Frame, Scale, gutter
from unc.runtime.reports.charts.canvas import ACCENT, INK, Canvas, Pen, series_pen
from unc.runtime.reports.charts.lettering import wrap
from unc.runtime.reports.charts.wording import ChartVoice


def fit(xs: Sequence[float], ys: Sequence[float], language: str, x_title: str = "", y_title: str = "") -> str | None:
    if len(xs) != len(ys) or len(set(xs)) < 2:
        return None
    voice, canvas = ChartVoice(language), Canvas()
    slope, centre, level = linear_regression(xs, ys).slope, fmean(xs), fmean(ys)
    residuals = [y - level - slope * (x - centre) for x, y in zip(xs, ys, strict=True)]
    residuals = [each if abs(each) > 1e-13 * max(map(abs, ys)) else 0.0 for each in residuals]
    largest, ends = max(residuals, key=abs), (min(xs), max(xs))
    fitted = [level + slope * (end - centre) for end in ends]
    x, y, around = Scale.over(xs), Scale.over([*ys, *fitted]), Scale.over([-largest, largest], 0.15)
    left, line, dots = gutter(voice, y, around), Pen(INK, 1.5), Pen(ACCENT, 0, mark="circle")
    frame = Frame(canvas, voice, x, y, y_title, 170, left)
    frame.curve(ends, fitted, line)
    frame.curve(xs, ys, dots)
    frame = Frame(canvas, voice, x, around, voice.say("Residuals"), 84, left)
    frame.level(0, AXIS)
    for each, residual in zip(xs, residuals, strict=True):
        frame.curve([each, each], [0, residual], Pen(ACCENT))
    frame.curve(xs, residuals, dots)
    frame.close(x_title)
    canvas.key([(dots, voice.say("readings")), (line, voice.say("fitted line"))])
    told = "A line fitted to {count} points, and its residuals. The largest is {largest}."
    return canvas.svg(voice.say(told, count=len(xs), largest=voice.number(largest, 2)))


def gauge_study(
    values: Sequence[float], parts: Sequence[object], operators: Sequence[object], language: str, title: str = ""
) -> str | None:
    if not values or not len(values) == len(parts) == len(operators):
        return None
    voice, canvas = ChartVoice(language), Canvas()

    def named(label: object) -> str:
        return voice.plain(label) if isinstance(label, float) else str(label)

    places = {part: place for place, part in enumerate(dict.fromkeys(parts))}
    cells: dict[object, dict[int, list[float]]] = {}
    for value, part, operator in zip(values, parts, operators, strict=True):
        cells.setdefault(operator, {}).setdefault(places[part], []).append(value)
    x = Scale.of_names([wrap(named(part), 90, 1)[0] for part in places])
    frame = Frame(canvas, voice, x, Scale.over(values), title, 220)
    key, told = [], []
    for number, (operator, by_part) in enumerate(cells.items()):
        pen, shift = series_pen(number, marked=True), 0.66 * ((number + 0.5) / len(cells) - 0.5)
        for place, readings in by_part.items():
            frame.curve([place + shift] * 2, [min(readings), max(readings)], replace(pen, mark=""))
            frame.curve([place + shift], [fmean(readings)], pen)
        key.append((replace(pen, weight=0), voice.say("Operator {name}", name=named(operator))))
        mean = fmean(value for readings in by_part.values() for value in readings)
        told.append(voice.pair(key[-1][1], voice.beside(mean, max(values) - min(values))))
    frame.close(voice.say("Part"))
    canvas.key(key)
    canvas.bottom += 4
    canvas.caption(voice.say("Marks are means; bars run from the least reading to the greatest."))
    alternative = "Readings of {count} parts by each operator. Means: {list}."
    return canvas.svg(voice.say(alternative, count=len(places), list=voice.listed(told)))
