"""One warning."""

from typing import NamedTuple


class Doubt(NamedTuple):
    kind: str
    message: str
    subject: str | None = None
    session: str | None = None
    cluster: int | None = None
