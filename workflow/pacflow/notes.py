"""A sentence for the user that code can recognise without reading it."""

from collections.abc import Iterable


class Note(str):
    """Text with a `kind`. Code that reacts to a note tests its kind, so the wording is free to change."""

    kind: str

    def __new__(cls, kind: str, text: str) -> "Note":
        note = super().__new__(cls, text)
        note.kind = kind
        return note

    def __getnewargs__(self) -> tuple[str, str]:  # type: ignore[override]
        return self.kind, str(self)


def kind_of(note: str) -> str | None:
    """None for plain text, to which nothing reacts."""
    return note.kind if isinstance(note, Note) else None


def of_kind(notes: Iterable[str], kind: str) -> list[str]:
    return [note for note in notes if kind_of(note) == kind]


def with_kinds(texts: Iterable[str], kinds: Iterable[str | None]) -> list[str]:
    """Notes again, from the two lists in which they are stored."""
    return [Note(kind, text) if kind else text for text, kind in zip(texts, kinds, strict=True)]
