"""The test report of ISO/IEC 17025, 7.8: one an item, in the spec's language.

`readings` is the fingerprint of the file of readings, `sha256:…`, or None where they came from no file.
"""

from collections.abc import Iterable

from unc.runtime.model import Model
from unc.runtime.reports.certificate import html, pdf
from unc.runtime.reports.certificate.document import compose
from unc.runtime.reports.certificate.lab import Lab, read_lab
from unc.runtime.results.result import Result

__all__ = ["Lab", "as_html", "as_pdf", "read_lab"]


def as_html(model: Model, results: Iterable[Result], readings: str | None, lab: Lab | None) -> str:
    return html.render(compose(model, results, readings, lab))


def as_pdf(model: Model, results: Iterable[Result], readings: str | None, lab: Lab | None) -> bytes:
    return pdf.render(compose(model, results, readings, lab))
