"""Everything that is wrong with a study, collected so that the user sees it all at once."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches

from pacflow.errors import StudyError


@dataclass
class Problems:
    """Errors stop the run. Notes do not; they go to the terminal and to warnings.tsv."""

    errors: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def error(self, place: object, message: str) -> None:
        self.errors.append(f"{place}: {message}")

    def note(self, place: object, message: str) -> None:
        self.notes.append(f"{place}: {message}")

    def stop_on_error(self) -> None:
        if self.errors:
            raise StudyError(*dict.fromkeys(self.errors))


def listing(items: Iterable[object], most: int = 12) -> str:
    names = [str(item) for item in items]
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return (", ".join(names[:most]) or "none") + more


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence with the nearest known word or, if none is near, with all of them."""
    lowered = {name.casefold(): name for name in known}
    near = get_close_matches(word.casefold(), lowered, n=1)
    return f"Did you mean '{lowered[near[0]]}'?" if near else f"Choose from: {listing(lowered.values(), 30)}."
