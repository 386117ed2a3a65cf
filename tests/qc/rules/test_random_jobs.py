"""Good work conforms, a fault shows, and no copy or worse result makes a job look better."""

from dataclasses import replace

import pytest

from qc.jobs import assess
from qc.rules import VERDICTS, judge
from qc.rules.evidence import Evidence
from tests.qc.rules.random_jobs import FAULTS, RandomJob, faulty_job

SEEDS = range(4 * len(FAULTS))


def rank(job):
    return list(VERDICTS).index(job.verdict())


@pytest.mark.parametrize("seed", SEEDS)
def test_a_good_job_conforms(seed):
    findings = assess(RandomJob(seed).site()).findings
    assert [f.message for zone in findings.values() for f in zone if f.outcome in ("fail", "missing")] == []


@pytest.mark.parametrize("seed", SEEDS)
def test_a_fault_shows_and_no_copy_or_worse_result_hides_it(seed):
    job, rule = faulty_job(seed)
    assert job.outcome(rule) in ("fail", "missing")
    for change in (job.copy_one, job.worsen_one) * 3:
        before = rank(job)
        change()
        assert rank(job) <= before, change.__name__


@pytest.mark.parametrize("seed", range(len(FAULTS)))
def test_entering_every_record_twice_hides_no_fault(seed):
    job, rule = faulty_job(seed)
    corrected = {record.get("supersedes") for record in job.records.values()}
    job.records |= {
        f"{name}-again": record | {"id": f"{name}-again"}
        for name, record in job.records.items()
        if "supersedes" not in record and name not in corrected
    }
    assert job.outcome(rule) in ("fail", "missing")


def test_copying_an_application_does_not_shrink_the_share_of_later_work(job):
    job.session("next", 4)
    job.add("tap2", "void_survey", job.records["tap"]["taken_at"], scanned_area_m2=0.2)
    job.shift("tap2", days=3)
    job.records["again"] = job.records["apply"] | {"id": "again"}
    assert job.outcome("voids.survey") == "missing"


@pytest.mark.parametrize("seed", range(8))
def test_good_work_never_fails_on_the_way(seed):
    """A fail opens an NCR, which stays open though later records would have cleared it."""
    site = RandomJob(seed, numbered=True).site()
    records = sorted(site.records, key=lambda record: record.taken_at)
    for count in range(len(records)):
        findings = judge(replace(site, records=records[:count]), "Z")
        assert [found.message for found in findings if found.outcome == "fail"] == []


@pytest.mark.parametrize("seed", range(len(FAULTS)))
def test_running_again_only_the_rules_that_read_a_corrected_record_loses_nothing(seed, monkeypatch):
    job, _ = faulty_job(seed)
    good = RandomJob(seed).records
    for _ in range(3):
        job.worsen_one()
    job.shift(job.random.choice(sorted(good.keys() & job.records.keys())), days=-3)
    for name, record in good.items():
        if job.records.get(name, record) != record:
            job.records[f"{name}-put-right"] = record | {
                "id": f"{name}-put-right",
                "supersedes": name,
                "reason": "Mistyped.",
            }
    findings = job.findings()
    monkeypatch.setattr(Evidence, "_is_all_changed_by", lambda zone, kinds: True)
    assert findings == job.findings()
