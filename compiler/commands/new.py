"""`unc new`."""

import shlex
from importlib import resources
from pathlib import Path

import click

from unc.compiler.authoring.french import AuthorVoice

KINDS = ("single", "points", "rr")


@click.command()
@click.argument("path", type=click.Path(path_type=Path, dir_okay=False))
@click.option(
    "--kind",
    type=click.Choice(KINDS),
    default="single",
    show_default=True,
    help="A single measurement, a test at several points, or an R&R study.",
)
@click.option("--lang", type=click.Choice(["en", "fr"]), default="en", show_default=True)
def command(path: Path, kind: str, lang: str) -> int:
    """Write a commented spec to start from. It never writes over a file."""
    path = path if path.suffix == ".unc" else path.with_name(path.name + ".unc")
    text = resources.files("unc.compiler.authoring.starts").joinpath(f"{kind}.{lang}.unc").read_bytes()
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with path.open("xb") as file:
            file.write(text)
    except FileExistsError:
        raise click.ClickException(f"{path} exists already: remove it, or give another name") from None
    check = shlex.join(["unc", "check", str(path)])
    click.echo(AuthorVoice(lang).say("Wrote {file}. Edit it, then run: {command}", file=path, command=check))
    return 0
