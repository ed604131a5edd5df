"""A BIDS tree of empty recordings, for tests that open no EEG file."""

from pacflow.study.study import load_study


def dataset(root, files, stats=None, **settings):
    for name, content in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(content)
    return load_study(root, None, {"input": {"bids": ".", **settings}, "stats": stats or {}})


def eeg(subject, session=None, rest="task-rest"):
    labels = [f"sub-{subject}", *([f"ses-{session}"] if session else [])]
    return {f"{'/'.join(labels)}/eeg/{'_'.join(labels)}_{rest}_eeg.edf": ""}
