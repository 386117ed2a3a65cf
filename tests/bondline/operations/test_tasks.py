import pytest
from django.db import transaction

from bondline.celery import app, long_task, task, wake
from bondline.operations.worker import run_woken

heard = []


@task
def listen(word):
    heard.append(word)


@long_task
def toil(word):
    heard.append(word)
    toil("meanwhile")


def test_long_tasks_have_a_queue_of_their_own_and_leave_a_worker_free(settings, tmp_path):
    settings.DATA_DIR = tmp_path
    queues = [app.amqp.router.route({}, declared.name)["queue"].name for declared in (listen, toil)]
    assert queues == ["celery", "long"] == list(app.amqp.queues.consume_from)
    toil("first")
    toil("second")
    assert heard == ["first", "second"]


@pytest.fixture(autouse=True)
def _hear_afresh():
    heard.clear()


def test_a_task_is_woken_once_and_only_by_a_commit(
    db, django_capture_on_commit_callbacks, settings, tmp_path
):
    settings.DATA_DIR = tmp_path
    with django_capture_on_commit_callbacks(execute=True):
        wake(listen, "kept")
        wake(listen, "kept")
        with transaction.atomic():
            wake(listen, "rolled back")
            transaction.set_rollback(True)
    run_woken()
    assert heard == ["kept"]


@pytest.mark.django_db
def test_waking_never_fails_a_request(django_capture_on_commit_callbacks, settings, tmp_path, caplog):
    settings.DATA_DIR = tmp_path
    (tmp_path / "woken").touch()
    with django_capture_on_commit_callbacks(execute=True):
        wake(listen, "lost")
    assert "Could not wake" in caplog.text
