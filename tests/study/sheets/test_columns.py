"""Missing codes, identifying columns, the unit of age and a visit's states."""

import pytest

from pacflow.problems import Problems
from pacflow.study.config.load import load_config
from pacflow.study.study import resolve
from tests.support.sheets import ROWS, changed, columns, errors, noted, study


def with_column(header, *cells, rows=ROWS):
    return [[*row, cell] for row, cell in zip(rows, [header, *cells], strict=True)]


@pytest.mark.parametrize("code", ["-999", "-99", "-9999.0", "-9.99E+02", "999"])
def test_a_customary_code_is_missing_with_a_note(tmp_path, code):
    found = study(tmp_path, changed(iq_3=code, group_3=code, subject_3="999"))
    assert columns(found, "subject", "iq", "group")[2] == ("999", None, None)
    assert noted(found, "read as missing", "'iq' (line 4)", "'group' (line 4)", "input.missing")


def test_a_value_that_only_looks_like_a_code_stays(tmp_path):
    found = study(tmp_path, with_column("grams", "850", "999", "1200", "777"))
    assert columns(found, "grams") == [(850,), (999,), (1200,), (777,)] and not noted(found, "input.missing")
    found = study(tmp_path, with_column("ados", "3", "99", "10", "7"))
    assert columns(found, "ados")[1] == (99,) and noted(found, "read as a value", "99 in 'ados'")


def test_listed_codes_replace_the_guess(tmp_path):
    found = study(tmp_path, changed(iq_1="unk", iq_3="88.0", iq_4="-999"), missing=["UNK", 88])
    assert columns(found, "iq") == [(None,), (None,), (None,), (-999,)] and noted(found, "read as a value")


@pytest.mark.parametrize(
    "header",
    ["Child name", "Name", "lastName", "Mother's name", "MRN", "NHS number", "home_address", "mother_dob"],
)
def test_an_identifying_column_stays_out_unless_it_is_used(tmp_path, header):
    rows = with_column(header, "Xxxx", "Xxxx", "Yyyy", "Zzzz")
    found = study(tmp_path, rows)
    assert "Xxxx" not in str([found.table(), found.notes]) and noted(found, header, "identify")
    assert "Xxxx" in str(study(tmp_path, rows, stats={"covariates": [header]}).table())


def test_columns_that_identify_nobody_and_one_that_holds_addresses(tmp_path):
    rows = with_column("contact", "a@example.org", "", "", "")
    for header in ("site_name", "phone_use_hours", "response_to_name", "hospital"):
        rows = with_column(header, "1", "1", "2", "3", rows=rows)
    assert set(study(tmp_path, rows).columns) - set(study(tmp_path, ROWS).columns) == set(rows[0][-4:])


@pytest.mark.parametrize(
    ("sessions", "ages", "dates", "years", "why"),
    [
        ("6mo 12mo", "6.2 12", "- -", 1, "months, going by the sessions' names"),
        ("m06 m12", "183 365.25", "- -", 1, "days, going by the sessions' names"),
        ("1 2", "6 12", "2021-01-15 2021-07-20", 1, "months, going by the time between"),
        ("m0 m12", "6 7", "- -", 7, "years"),  # months since the first visit
        ("w1 w2", "1 2", "- -", 2, "years."),
        ("m1 m2", "3 6", "- -", 6, "years."),
        ("1 2", "5 6", "2021-01-15 2021-02-15", 6, "years."),  # a birthday between the visits
    ],
)
def test_an_unstated_unit_is_noted_and_checked(tmp_path, sessions, ages, dates, years, why):
    cells = zip(sessions.split(), ("raw/b.edf", "raw/c.edf"), ages.split(), dates.split(), strict=True)
    found = study(tmp_path, [["subject", "session", "file", "age", "date"], *(["k", *row] for row in cells)])
    assert found.table()[1]["age_years"] == pytest.approx(years) and noted(found, "no unit is stated", why)


def test_a_stated_unit_is_kept_but_checked(tmp_path):
    sheet = "subject,session,file,age_years,date\nk,1,raw/b.edf,6,2021-01-15\nk,2,raw/c.edf,12,2021-07-15\n"
    found = study(tmp_path, sheet)
    assert columns(found, "age_years") == [(6,), (12,)] and noted(found, "as stated, but is in months")


def test_a_postmenstrual_age_is_called_so(tmp_path):
    sheet = "subject,file,PMA,dob,date\nk,raw/b.edf,30+2,2021-01-01,2021-01-08\n"
    found = study(tmp_path, sheet, columns={"age": "PMA"})
    assert columns(found, "age_years", "age_kind") == [(pytest.approx(212 / 365.25), "postmenstrual")]


def test_the_file_of_a_child_that_another_sheet_excludes_may_be_gone(tmp_path):
    rows = changed(file_3="gone.edf")
    assert study(tmp_path, rows, "subject,exclude\n7,withdrew\n").visits[2].excluded
    (tmp_path / "gone.edf").symlink_to("nowhere")
    assert "gone.edf: is a link" in errors(tmp_path, rows)


def test_a_row_for_each_state(tmp_path, monkeypatch):
    sheet = "subject,file,Eyes,iq\nk,raw/c.edf,open,90\nk,raw/b.edf,Closed,90\n"
    assert "duplicate rows" in errors(tmp_path, sheet)
    config = load_config(None, {"input": {"recordings": "recordings.csv"}}, Problems())
    config["conditions"] = {"closed": {"where": {"Eyes": "closed"}}, "open": {"where": {"eyes": ["open"]}}}
    monkeypatch.setattr("pacflow.study.study.load_config", lambda *_: config)
    problems = Problems()
    found = resolve(tmp_path, None, {}, problems)
    (visit,) = found.visits
    assert not problems.errors and [run.file.name for run in visit.runs] == ["b.edf", "c.edf"]
    assert found.selected(visit, {"Eyes": "closed", "iq": 90}) == [True, False]
    assert "eyes" not in found.columns and "Closed" not in str(found.runs(visit))
