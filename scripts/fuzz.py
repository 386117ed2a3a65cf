"""Fuzz one reader of users' files: uv run --with atheris python -m scripts.fuzz READER SECONDS FOLDER

READER is log, sheet, workbook, job or pack. The first file that crashes each line of the code is kept in
FOLDER with its traceback, and the search goes on. The exit status is 1 if there was any.
"""

import os
import sys
import tempfile
import time
import traceback
from pathlib import Path
from random import Random

import atheris
import django


def main(name, seconds, folder):
    os.environ["DJANGO_SETTINGS_MODULE"] = "bondline.settings"
    os.environ["BONDLINE_DATA"] = str(folder / "data")
    with atheris.instrument_imports(
        include=["bondline", "design", "qc", "inspections"], enable_loader_override=False
    ):
        django.setup()
        from tests.fuzz.readers import READERS

    reader, crashes, tries = READERS[name], set(), 0
    corpus = Path(tempfile.mkdtemp(dir=folder, prefix=f"{name}-corpus-"))
    for number, sample in enumerate(reader.samples()):
        (corpus / str(number)).write_bytes(sample)
    until = time.monotonic() + seconds

    def attempt(data):
        nonlocal tries
        tries += 1
        try:
            reader.attempt(data)
        except Exception as error:
            ours = [
                frame for frame in traceback.extract_tb(error.__traceback__) if ".venv" not in frame.filename
            ]
            place = f"{name}-{Path(ours[-1].filename).stem}-{ours[-1].lineno}-{type(error).__name__}"
            if place not in crashes:
                crashes.add(place)
                (folder / place).write_bytes(data)
                (folder / f"{place}.txt").write_text(traceback.format_exc(), errors="replace")
        if time.monotonic() > until:
            print(f"{name}: {tries} files, {len(crashes)} crashes", *sorted(crashes), sep="\n", flush=True)
            os._exit(bool(crashes))

    def mutate(data, most, seed):
        random = Random(seed)
        if random.random() < 0.3:
            return reader.damage(data, random)[:most]
        return reader.damage(data, random, lambda raw, _: atheris.Mutate(raw, most))[:most]

    longest = 2 * max(path.stat().st_size for path in corpus.iterdir())
    options = [f"-max_len={longest}", "-timeout=60", f"-artifact_prefix={folder}/{name}-"]
    atheris.Setup([sys.argv[0], str(corpus), *options], attempt, custom_mutator=mutate)
    atheris.Fuzz()


if __name__ == "__main__":
    Path(sys.argv[3]).mkdir(parents=True, exist_ok=True)
    main(sys.argv[1], float(sys.argv[2]), Path(sys.argv[3]).resolve())
