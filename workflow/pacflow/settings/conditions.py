"""One of the config's `conditions`."""

from typing import Literal, TypedDict


class Condition(TypedDict, total=False):
    start: str | list[str]
    end: str | list[str]
    during: str | list[str]
    duration: float
    skip: float
    where: dict[str, str | list[str]]


def markers_in(condition: Condition, *keys: Literal["start", "end", "during"]) -> list[str]:
    """The names under these keys, or under all three."""
    given = (condition.get(key, []) for key in keys or ("start", "end", "during"))
    return [name for names in given for name in ([names] if isinstance(names, str) else names)]
