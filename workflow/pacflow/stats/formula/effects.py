"""What a model predicts as one of its predictors varies, averaged over the recordings' other values."""

import re
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pacflow.stats.formula.functions import category
from pacflow.stats.formula.matrices import Matrices
from pacflow.stats.models.design import is_numeric

EFFECT_COLUMNS = ("predictor", "x", "level", "by", "by_level")
_POINTS, _MOST_LEVELS = 21, 12


def effect_grid(matrices: Matrices, table: pd.DataFrame) -> tuple[pd.DataFrame, NDArray]:
    """For the fitted rows `table`: the points to predict at, and the weights of the coefficients at each.

    Predictors come in the formula's order. Each is split `by` the first that it interacts with, if any.
    """
    words = matrices.model.words
    terms = [
        [words.names[key] for code in term for key in re.findall(r"\bv\d+\b", code)]
        for term in matrices.model.fixed
    ]
    factors = {words.names[key] for key in re.findall(r"(?:factor|relevel)\(\s*(v\d+)\b", words.right)}

    def levels(name: str) -> list[Any] | None:
        if not is_numeric(table[name]):
            return list(category(table[name].to_numpy(str), len(table), matrices.references.get(name)).levels)
        return sorted(table[name].unique()) if name in factors or table[name].nunique() < 3 else None

    known = {name: levels(name) for name in words.predictors() if any(name in term for term in terms)}
    known = {name: found for name, found in known.items() if len(found or ()) <= _MOST_LEVELS}
    points, weights = [], []
    for name, own in known.items():
        by = next(
            (other for term in terms if name in term for other in term if other in set(known) - {name}), None
        )
        grid = own or np.linspace(table[name].min(), table[name].max(), _POINTS)
        splits = [None] if by is None else known[by] or table[by].quantile([0.25, 0.75]).unique()
        pairs = list(product(splits, grid))
        new = table.iloc[np.tile(np.arange(len(table)), len(pairs))].reset_index(drop=True)
        new[name] = np.repeat([value for _, value in pairs], len(table))
        if by:
            new[by] = np.repeat([split for split, _ in pairs], len(table))
        weights.append(matrices.predict(table, new).reshape(len(pairs), len(table), -1).mean(axis=1))
        points += [
            (name, np.nan if own else value, _text(value) if own else None, by, _text(split))
            for split, value in pairs
        ]
    return pd.DataFrame(points, columns=list(EFFECT_COLUMNS)), np.vstack(weights or [np.empty((0, 0))])


def _text(value: Any) -> str | None:
    return value if value is None or isinstance(value, str) else f"{value:.4g}"
