"""Units of voltage."""

import re

from pacflow.tabular.text import fold

VOLTS = {"V": 1.0, "mV": 1e-3, "uV": 1e-6, "nV": 1e-9}
# A micro sign arrives in many shapes, as programs disagree on its encoding.
_PREFIXES = {"V": "", "mV": "m|milli", "uV": r"u|mu|mc|mi[ck]ro|\?{1,2}|[^\x00-\x7f]{1,4}", "nV": "n|nano"}


def unit_named(text: str | None) -> str | None:
    word = re.sub(r"[\s\0()\[\]_-]", "", fold(text or "").replace("1\u20444", "\xbc"))
    return next(
        (unit for unit, prefix in _PREFIXES.items() if re.fullmatch(f"({prefix})v(olts?|s)?", word)), None
    )
