"""Units of voltage."""

from pacflow.tabular.text import fold

VOLTS = {"V": 1.0, "mV": 1e-3, "uV": 1e-6, "nV": 1e-9}
_SPELLINGS = {"V": "v volt", "mV": "mv millivolt", "uV": "uv \u03bcv microv microvolt", "nV": "nv nanovolt"}


def unit_named(text: str | None) -> str | None:
    word = fold(text or "").removesuffix("s")
    return next((unit for unit, spellings in _SPELLINGS.items() if word in spellings.split()), None)
