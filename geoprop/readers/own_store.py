"""A Zarr result that is read lazily, and so must notice if another run replaces it."""

from pathlib import Path
from typing import Any

from zarr.storage import LocalStore

from geoprop.errors import InputError


class OwnStore(LocalStore):
    """Its chunks would otherwise be the new run's, under the labels of the old."""

    def __init__(self, root: Path, *, read_only: bool = True) -> None:
        super().__init__(root, read_only=read_only)
        self.written = self.stamp()

    def stamp(self) -> int | None:
        marker = self.root / ".zgroup"
        return marker.stat().st_mtime_ns if marker.exists() else None

    async def get(self, *arguments: Any, **options: Any) -> Any:
        content = await super().get(*arguments, **options)
        if self.stamp() != self.written:
            raise InputError(f"{self.root} has been replaced since it was opened. Open it again.")
        return content
