"""The file storage, a folder or a bucket, is taken away and given back."""

import contextlib
import signal
from concurrent.futures import ThreadPoolExecutor

import boto3
import pytest

from tests.faults.site import ZONES, Site, photo, pull_offs
from tests.servers import free_port, listening, wait_for

pytestmark = pytest.mark.service


@contextlib.contextmanager
def blocked(folder):
    """A file where the folder should be stops even root, whom permissions would not."""
    aside = folder.rename(folder.with_name("aside"))
    folder.touch()
    yield
    folder.unlink()
    aside.rename(folder)


def test_while_files_cannot_be_written_nothing_is_half_stored(installation):
    site, records = Site(installation).serve(), pull_offs(2)
    site.post("records/", records[0])
    assert site.attach(records[0], photo(1)).status_code == 201
    with blocked(installation.data / "files"):
        for reply in (site.attach(records[0], photo(2)), site.post("reports/", {})):
            assert (reply.status_code, "file storage" in reply.json()["detail"]) == (503, True)
        assert site.post("records/", records[1]).status_code == 201
    assert (len(site.rows("attachments/")), site.rows("reports/")) == (1, [])
    assert site.attach(records[0], photo(2)).status_code == 201
    site.assert_holds_exactly(records)


def test_a_report_that_can_never_be_stored_says_why(company):
    report = company.ask_for_report()
    with blocked(company.installation.data / "files"):
        company.installation.worker()
        company.installation.beat()
        assert "file storage" in company.report_once(report, "failed", "done")["error"]
    company.assert_issued_once(company.ask_for_report())


def test_files_go_to_s3_and_come_out_in_a_backup(new_installation):
    installation, port = new_installation(), free_port()
    s3 = installation.start("moto_server", "--host", "127.0.0.1", "--port", port, port=port)
    keys = {"aws_access_key_id": "test", "aws_secret_access_key": "test"}
    client = boto3.client("s3", endpoint_url=s3.url, region_name="us-east-1", **keys)
    client.create_bucket(Bucket="records")
    installation.env |= {name.upper(): value for name, value in keys.items()} | {
        "BONDLINE_S3_BUCKET": "records",
        "BONDLINE_S3_URL": s3.url,
        "AWS_EC2_METADATA_DISABLED": "true",
    }
    site, records = Site(installation).serve(), pull_offs(1)
    site.post("records/", records)
    attached = site.attach(records[0], photo(1)).json()
    site.assert_issued_once(site.ask_for_report())
    key = f"{attached['sha256'][:2]}/{attached['sha256']}"
    assert client.get_object(Bucket="records", Key=key)["Body"].read() == photo(1)
    assert site.get(f"attachments/{attached['id']}/file/").content == photo(1)
    assert not (installation.data / "files").exists()

    installation.run("backup", "all.zip")
    on_disk = new_installation()
    on_disk.run("restore", installation.folder / "all.zip")
    assert (on_disk.data / "files" / key).read_bytes() == photo(1)

    log = "Time,Temp °C,RH %\n2025-06-02 09:00,15,60\n2025-06-02 10:00,15,62\n"
    place = {"instrument": "PULL", "zones": ZONES}
    assert site.post("logs/", data=place, files={"file": ("log.csv", log)}).status_code == 201
    assert site.health()["storage"] == "ok"
    site.server.kill()  # so that it has no readings in memory
    wait_for(lambda: not listening(site.server.port), "the port to be free")
    site.serve()

    s3.process.send_signal(signal.SIGSTOP)  # It takes calls, and never answers.
    with ThreadPoolExecutor(6) as pool:
        photos = [pool.submit(site.attach, records[0], photo(n)) for n in range(2, 7)]
        later = log.replace("06-02", "06-03")
        upload = pool.submit(site.post, "logs/", data=place, files={"file": ("log.csv", later)})
        assert site.post("records/", pull_offs(2)[1]).status_code == 201
        assert not any(sent.done() for sent in [*photos, upload])
        assert [sent.result().status_code for sent in [*photos, upload]] == [503] * 6
    assert site.get(f"attachments/{attached['id']}/file/").status_code == 503
    assert (site.health()["status"], site.health()["storage"]) == ("degraded", "down")
    assert len(site.rows("attachments/")) == 1

    s3.process.send_signal(signal.SIGCONT)
    wait_for(lambda: site.health()["status"] == "ok", "the storage")
    assert site.attach(records[0], photo(2)).status_code == 201
