"""Files from the page. They travel as content: the page never names a path."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import glvar
from glvar import limits
from glvar.carpets.carpet import Carpet
from glvar.carpets.sets import renamed
from glvar.display import quoted
from glvar.errors import InputError
from glvar.formats.files import read_text
from glvar.formats.fractint import entry_names
from glvar.formats.loading import as_carpet, require_known_suffix


class Upload(NamedTuple):
    name: str
    content: bytes
    entry: str | None = None

    @contextmanager
    def _saved(self) -> Iterator[Path]:
        """Under a name of our own. Messages get the user's."""
        suffix = f".{self.name.lower().rpartition('.')[2]}"
        require_known_suffix(suffix)
        if len(self.content) > limits.EXPLORED_BYTES:
            raise InputError(f"the page reads files of up to {limits.EXPLORED_BYTES // 2**20} MiB")
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, f"carpet{suffix}")).write_bytes(self.content)
            try:
                yield path
            except InputError as error:
                reason = str(error).removeprefix(f"{path}: ")
                raise InputError(f"{quoted(self.name)}: {reason}") from None

    def entries(self) -> list[str]:
        with self._saved() as path:
            is_collection = path.suffix == ".ifs"
            return entry_names(read_text(path, limits.EXPLORED_BYTES, [])) if is_collection else []

    def build(self, snap: str | None = None, rescale: bool = False) -> Carpet:
        with self._saved() as path:
            found = glvar.load(path, entry=self.entry, snap=snap, rescale=rescale)
            carpet = as_carpet(found, "explorer")
        return renamed(carpet, self.name.rpartition(".")[0]) if carpet.name == "carpet" else carpet
