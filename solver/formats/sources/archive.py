"""The ZIP archive that an .xlsx or an .ods file is."""

import io
import zipfile
from collections.abc import Iterator

from solver.formats.files import FILE_LIMIT_TEXT, Pulse
from solver.formats.sources.xml_walk import PIECE
from solver.model.errors import ShopError
from solver.model.limits import MAX_FILE_BYTES


class Archive:
    def __init__(self, data: bytes, name: str, pulse: Pulse) -> None:
        self.name, self._pulse, self._unpacked = name, pulse, 0
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        # Some programs write backslashes, or other capitals than their own references have.
        self._members = {member.filename.replace("\\", "/").lower(): member for member in self._zip.infolist()}
        # zipfile stops at a member's declared size, so the declared sizes can be trusted.
        self.size = sum(member.file_size for member in self._zip.infolist())
        self._check(self.size)

    def __contains__(self, path: str) -> bool:
        return path.lower() in self._members

    def pieces(self, path: str) -> Iterator[bytes]:
        member = self._members[path.lower()]
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # others unpack all at once
            raise zipfile.BadZipFile(path)
        with self._zip.open(member) as file:
            while piece := file.read(PIECE):
                self._unpacked += len(piece)
                self._check(self._unpacked)  # many sheets may name one member
                self._pulse(min(1.0, self._unpacked / self.size))
                yield piece

    def _check(self, size: int) -> None:
        if size > MAX_FILE_BYTES:
            raise ShopError(f"{self.name} unpacks to more than {FILE_LIMIT_TEXT}.")
