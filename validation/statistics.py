"""Error rates and power of the cohort statistics, on simulated cohorts: python -m validation.statistics

Prints the tables of docs/error-rates.md, and exits with 1 if a default test misses a target.
"""

import argparse
import os
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import pandas as pd
from threadpoolctl import threadpool_limits

from validation import stats_trials as trials
from validation.stats_maps import age_and_group_maps, neighbours, phase_bins, presence, selected_regions
from validation.stats_tables import age_and_scores, groups, own_model, phases, retest
from validation.stats_trials import COVERAGE, DEFAULT, MAIN, PUBLISHED, STRAY, Outcome, Scenario, Trial

MAX_ERROR = 0.065
MIN_COVERAGE = 0.93
MIN_POWER = 0.8  # for a cluster in the planted channel and with the planted sign
MIN_BASELINE_POWER = 0.6
MIN_GAIN = 0.15  # from neighbours, on a wide effect
_PARTS = (
    presence,
    age_and_group_maps,
    neighbours,
    selected_regions,
    age_and_scores,
    groups,
    own_model,
    phase_bins,
    phases,
    retest,
)
PARTS = {part.__name__: part for part in _PARTS}
_OF_MEANS = ("age_and_group_maps", "age_and_scores", "groups")
# The parts whose values each scenario changes.
SCENARIOS = {
    MAIN: tuple(PARTS),
    trials.SMALL: ("presence", *_OF_MEANS, "phases", "retest"),
    trials.SPREAD: _OF_MEANS,
    trials.SLOPES: _OF_MEANS,
    trials.UNEVEN: (*_OF_MEANS, "neighbours", "own_model"),
    trials.SHORT_GROUP: ("presence", *_OF_MEANS, "neighbours", "phase_bins", "phases"),
    trials.SHORT_YOUNG: ("presence", *_OF_MEANS, "neighbours", "phase_bins", "phases"),
}
PLANTED = tuple(part for part in PARTS if part not in ("selected_regions", "own_model"))


def run_trial(part: str, scenario: Scenario, planted: bool, number: int) -> list[Outcome]:
    return list(PARTS[part](Trial(scenario, planted, number, part)))


def means(outcomes: Iterable[Outcome]) -> pd.DataFrame:
    """A row per test and a column per kind of outcome."""
    table = pd.DataFrame(outcomes, columns=Outcome._fields).astype({"value": float})
    found = table.pivot_table("value", "test", "kind")
    return found.reindex(index=table["test"].unique(), columns=[DEFAULT, PUBLISHED, STRAY, COVERAGE])


def rates(
    parts: Iterable[str], scenario: Scenario, planted: bool, cohorts: int, each: Callable = map
) -> pd.DataFrame:
    outcomes = []
    for part in parts:
        found = each(partial(run_trial, part, scenario, planted), range(cohorts))
        outcomes += [outcome for trial in found for outcome in trial]
        print(
            f"{scenario.name}, {'planted' if planted else 'null'}: {part} done", file=sys.stderr, flush=True
        )
    return means(outcomes)


def markdown(title: str, columns: dict[str, pd.Series]) -> str:
    order = list(dict.fromkeys(test for column in columns.values() for test in column.dropna().index))
    table = (
        pd.DataFrame(columns).reindex(order).map(lambda rate: "" if pd.isna(rate) else f"{100 * rate:.1f}")
    )
    lines = [["Test", *columns], ["---", *["---:"] * len(columns)], *table.itertuples()]
    return "\n".join([f"### {title}", "", *(f"| {' | '.join(line)} |" for line in lines), ""])


def _coverage(nulls: dict[str, pd.DataFrame], power: pd.DataFrame) -> dict[str, pd.Series]:
    """Reliability's intervals are judged where there is some, which is in the planted cohorts."""
    found = {name: table[COVERAGE].dropna() for name, table in nulls.items()}
    return found | {MAIN.name: pd.concat([found.get(MAIN.name), power[COVERAGE].dropna()])}


def misses(nulls: dict[str, pd.DataFrame], power: pd.DataFrame) -> list[str]:
    found = [
        f"{test}, {name}: family-wise error {rate:.1%} is above {MAX_ERROR:.1%}"
        for name, table in nulls.items()
        for test, rate in table[DEFAULT].items()
        if rate > MAX_ERROR + 1e-9
    ]
    found += [
        f"{test}, {name}: coverage {rate:.1%} is below {MIN_COVERAGE:.0%}"
        for name, column in _coverage(nulls, power).items()
        for test, rate in column.items()
        if rate < MIN_COVERAGE and not test.startswith("Centiles")
    ]
    for test, rate in power[DEFAULT].items():
        least = MIN_POWER * test.startswith("Clusters") + MIN_BASELINE_POWER * (test == "Groups, baseline")
        if test.startswith("Neighbours") and "shared noise" not in test:
            least = power[DEFAULT][test.replace("Neighbours", "Single channels")] + MIN_GAIN
        if rate < least - 1e-9:
            found.append(f"{test}: power {rate:.1%} is below {least:.0%}")
    return found


def tables(nulls: dict[str, pd.DataFrame], power: pd.DataFrame) -> list[str]:
    errors = {name: table[DEFAULT] for name, table in nulls.items()}
    if MAIN.name in nulls:
        errors[f"{MAIN.name}, as published"] = nulls[MAIN.name][PUBLISHED]
    found = {"Default": DEFAULT, "As published": PUBLISHED, "Default: a cluster elsewhere": STRAY}
    return [
        markdown("Family-wise error, % of null cohorts", errors),
        markdown("Coverage of 95% intervals, %", _coverage(nulls, power)),
        markdown("Planted effects found, %", {title: power[kind] for title, kind in found.items()}),
    ]


def main() -> int:
    named = {scenario.name: scenario for scenario in SCENARIOS}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cohorts", type=int, default=1000, help="null cohorts per test and scenario")
    parser.add_argument("--planted", type=int, default=1000, help="cohorts with planted effects")
    parser.add_argument("--scenarios", nargs="+", choices=list(named), default=list(named))
    parser.add_argument("--parts", nargs="+", choices=list(PARTS), default=list(PARTS))
    parser.add_argument("--harder", type=int, help="null cohorts in the scenarios after the first, if fewer")
    parser.add_argument(
        "--jobs", type=int, default=os.cpu_count(), help="processes; results do not depend on it"
    )
    options = parser.parse_args()

    with ProcessPoolExecutor(options.jobs, initializer=partial(threadpool_limits, 1)) as pool:

        def run(parts: Iterable[str], scenario: Scenario, planted: bool, cohorts: int) -> pd.DataFrame:
            chosen = [part for part in parts if part in options.parts]
            return rates(chosen, scenario, planted, cohorts, partial(pool.map, chunksize=10))

        sizes = dict.fromkeys(named, options.cohorts if options.harder is None else options.harder)
        sizes[MAIN.name] = options.cohorts
        nulls = {
            name: run(SCENARIOS[named[name]], named[name], False, sizes[name]) for name in options.scenarios
        }
        power = run(PLANTED, MAIN, True, options.planted)

    print("\n".join(tables(nulls, power)))
    missed = misses(nulls, power)
    print("\n".join(f"MISSED: {line}" for line in missed) or "Every target is met.")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
