"""Writes a file whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_CAUSES: dict[type[OSError], str] = {
    PermissionError: "it is open in another program, or you may not write it",
    FileNotFoundError: "its folder does not exist",
}


@contextmanager
def written_whole(path: Path) -> Iterator[Path]:
    """Gives a path to write to, beside `path`, which it replaces once the block has ended well."""
    draft = path.with_name(f".{path.stem[:40]}.{secrets.token_hex(4)}{path.suffix}")
    try:
        if replacing := path.is_file():
            path.open("r+b").close()  # a file that is locked or read-only is refused before the work, and not after
        yield draft
        if replacing:
            with suppress(OSError):  # not every file system has modes
                shutil.copymode(path, draft)
        os.replace(draft, path)
    except OSError as error:
        if str(error.filename) in (str(draft), str(path)):
            raise OSError(error.errno, _CAUSES.get(type(error), error.strerror), str(path)) from None
        raise
    finally:
        if draft.is_file():
            draft.unlink()
