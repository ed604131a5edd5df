"""Sheets as REDCap and NDA export them."""

import pytest

from tests.support.sheets import columns, noted, study

LONG = """record_id,redcap_event_name,dob,group,school,visit_date,eeg_file,iq,exclude
1,enrolment_arm_1,2021-01-05,ASD,North,,,,
1,m6_arm_1,,,,2021-07-06,raw/b.edf,91,
1,m12_arm_1,,,,2022-01-05,raw/c.edf,,
1,m18_arm_1,,,,2022-07-05,,,
2,enrolment_arm_1,2021-01-05,,South,,,,
2,m6_arm_1,,TD,,2021-07-06,raw/d.edf,104,
"""
REPEATS = "redcap_repeat_instrument,redcap_repeat_instance"


def test_events_with_the_childs_fields_on_any_row(tmp_path):
    found = study(tmp_path, LONG, stats={"scores": ["iq"]})
    assert columns(found, "subject", "session", "group", "school", "iq") == [
        ("1", "m6_arm_1", "ASD", "North", 91),
        ("1", "m12_arm_1", "ASD", "North", None),
        ("2", "m6_arm_1", "TD", "South", 104),
    ]
    assert [row["age_years"] for row in found.table()] == pytest.approx([0.5, 1, 0.5], abs=0.01)
    assert noted(found, "lines 2, 5, 6", "no file")


@pytest.mark.parametrize(
    ("old", "new", "excluded"),
    [
        ("North,,,,", "North,,,,withdrew", [True, True, False]),
        ("raw/b.edf,91,", "gone.edf,91,cried", [True, False, False]),
    ],
)
def test_an_exclusion_at_enrolment_is_the_childs(tmp_path, old, new, excluded):
    assert [bool(visit.excluded) for visit in study(tmp_path, LONG.replace(old, new)).visits] == excluded


def test_a_reason_on_every_row_without_eeg_excludes_no_child(tmp_path):
    sheet = "record_id,redcap_event_name,file,exclude\n1,start,,no EEG\n1,m6,raw/b.edf,\n"
    assert [visit.excluded for visit in study(tmp_path, sheet).visits] == [None]


def test_an_export_as_the_participants_sheet(tmp_path):
    visits = "subject,session,file\nk1,m6,raw/b.edf\nk1,m12,raw/c.edf\n"
    export = "key,redcap_event_name,subject_id,sex,iq,ados\n"
    export += "9,start_arm_1,k1,M,,\n9,m6_arm_1,,,91,\n9,m36_arm_1,,,,7\n"
    found = study(tmp_path, visits, export, {"scores": ["iq", "ados"]})
    assert columns(found, "sex", "iq", "ados") == [("M", 91, 7), ("M", None, 7)]


def test_a_repeating_eeg_form_without_events(tmp_path):
    sheet = f"""study_code,{REPEATS},sex,age_months,eeg_file,drug
k1,,,F,,,
k1,eeg,1,,6,raw/b.edf,
k1,eeg,2,,9,,
k1,eeg,3,,12,raw/c.edf,
k1,drugs,1,,,,a
k1,drugs,2,,,,b
"""
    found = study(tmp_path, sheet)
    assert columns(found, "subject", "session", "sex", "age_years", "drug") == [
        ("k1", "1", "F", 0.5, None), ("k1", "3", "F", 1, None),
    ]  # fmt: skip
    assert noted(found, "several values of drug")


def test_repeats_within_events_are_runs_and_repeated_events_are_visits(tmp_path):
    sheet = """Record ID,Event Name,Repeat Instrument,Repeat Instance,Age (mo),Complete?,EEG file,Complete?
1,Month 6,,,6,Complete,,
1,Month 6,EEG,1,,,raw/b.edf,Complete
1,Month 6,EEG,2,,,raw/c.edf,Complete
1,Later,,1,12,Complete,raw/d.edf,Complete
1,Later,,2,18,Complete,raw/bébé 1.edf,Complete
"""
    found = study(tmp_path, sheet)
    assert columns(found, "session", "age_years") == [("Later", 1), ("Later_2", 1.5), ("Month 6", 0.5)]
    assert [len(visit.runs) for visit in found.visits] == [1, 1, 2]


@pytest.mark.parametrize(
    ("above", "below"),
    [
        ("", "Global id,Own id,Date of the visit,Age in months,Name of it,Data file\n"),
        ("eeg_sub_files,01\n", ""),
    ],
)
def test_nda(tmp_path, above, below):
    sheet = (
        f"{above}subjectkey,src_subject_id,interview_date,interview_age,visit,data_file1\n{below}"
        "NDAR_INV1,k1,01/02/2021,6,,raw/b.edf\nNDAR_INV1,k1,07/02/2021,12,,raw/c.edf\n"
    )
    found = study(tmp_path, sheet)
    assert columns(found, "subject", "session", "age_years", "visit_date") == [
        ("k1", "6mo", 0.5, "2021-01-02"), ("k1", "12mo", 1, "2021-07-02"),
    ]  # fmt: skip
    assert "NDAR" not in str(found.table())


def test_rows_of_other_sessions_never_override_or_contradict(tmp_path):
    visits = "subject,session,file\na,1,raw/b.edf\nb,1,raw/c.edf\n"
    found = study(tmp_path, visits, "subject,session,group\na,1,HR\na,2,ASD\nb,2,HR\nb,3,ASD\n")
    assert columns(found, "group") == [("HR",), (None,)] and noted(found, "left missing for b")
