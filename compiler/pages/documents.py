"""All that MkDocs reads: the pages, their index, the files to download and the style sheet."""

import io
import os
import unicodedata
import zipfile
from collections.abc import Mapping
from importlib import resources
from pathlib import Path
from typing import Any
from urllib.parse import quote

from unc.compiler.driver import Built, Compilation
from unc.compiler.pages.folders import Folders, real
from unc.compiler.pages.markup import front_matter, inert
from unc.compiler.pages.page import is_a_test, page
from unc.compiler.pages.voice import PageVoice
from unc.compiler.syntax.files import shipped_libraries

STYLE, SCRIPT = "assets/unc.css", "assets/unc.js"


def _archive(paths: list[Path]) -> bytes:
    """The same files always give the same bytes."""
    root, buffer = os.path.commonpath([path.parent for path in paths]), io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for path in paths:
            entry = zipfile.ZipInfo(path.relative_to(root).as_posix())
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, path.read_bytes(), zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def of_spec(name: str, compilation: Compilation, folders: Folders) -> dict[str, bytes]:
    built, path = compilation.built, compilation.path
    assert built
    downloads = {
        "The specification": (f"{path.stem}.unc", built.spec.file.text.encode()),
        "Its Python module": (f"{name}.py", built.text.encode()),
    }
    shipped = set(map(real, shipped_libraries().values())) - {real(path)}
    read = list(dict.fromkeys(Path(os.path.abspath(each)) for each in compilation.files if real(each) not in shipped))
    if len(read) > 1:
        downloads["The specification with the files that it reads"] = f"{name}.zip", _archive(read)
    text = page(built, name, {what: file for what, (file, _) in downloads.items()}, folders)
    return {f"{name}.md": text.encode()} | {f"downloads/{file}": content for file, content in downloads.values()}


def language_of(specs: Mapping[str, Built]) -> str:
    """A site is in French if all its tests are."""
    tests = [each for each in specs.values() if is_a_test(each)] or list(specs.values())
    return "fr" if all(each.spec.language == "fr" for each in tests) else "en"


def _sortable(title: str) -> str:
    return unicodedata.normalize("NFD", title).casefold()


def in_order(specs: Mapping[str, Built]) -> list[str]:
    return sorted(
        specs,
        key=lambda name: (
            not is_a_test(specs[name]),
            specs[name].spec.language,
            _sortable(specs[name].spec.title),
            name,
        ),
    )


def navigation(specs: Mapping[str, Built]) -> list[Any]:
    """A title here would be printed without escaping, so each page brings its own."""
    voice, names = PageVoice(language_of(specs)), in_order(specs)
    tests, libraries = ([f"{name}.md" for name in names if is_a_test(specs[name]) == kind] for kind in (True, False))
    return [{voice.say("Overview"): "index.md"}, *tests, *([{voice.say("Libraries"): libraries}] if libraries else [])]


def _entry(name: str, built: Built, voice: PageVoice) -> str:
    measurands = [
        each for per_point in (False, True) for each in built.model.quantities("measurand", per_point=per_point)
    ]
    version = built.spec.identity.get("version")
    about = [
        version and f"Version {version}",
        {"en": "English", "fr": "français"}[built.spec.language] if built.spec.language != voice.language else None,
        voice.listed([each.label or each.name for each in measurands[:3]] + ["…"] * (len(measurands) > 3)),
    ]
    return (
        f"- [{inert(built.spec.title) or inert(name)}]({quote(name)}.md)<br>{inert(' · '.join(filter(None, about)))}\n"
    )


def shared(specs: Mapping[str, Built]) -> dict[str, bytes]:
    voice = PageVoice(language_of(specs))
    title, entries = voice.say("Specifications"), {True: "", False: ""}
    for name in in_order(specs):
        entries[is_a_test(specs[name])] += _entry(name, specs[name], voice)
    mark = '<div class="unc-index"></div>\n\n'  # the style sheet finds the list by it
    text = f"{front_matter(title, voice.language)}# {title}\n\n{mark}{entries[True]}"
    if entries[False]:
        text += f"\n## {voice.say('Libraries')}\n\n{mark}{entries[False]}"
    assets = {name: resources.files(__package__).joinpath(name).read_bytes() for name in (STYLE, SCRIPT)}
    return {"index.md": text.encode()} | assets
