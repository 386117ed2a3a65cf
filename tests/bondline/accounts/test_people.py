from django.core.management import call_command
from django.urls import reverse

from bondline.accounts.invitations import invite
from bondline.accounts.people import Person, people_named, person_of
from bondline.ledger.models import Entry
from bondline.projects.access import SYSTEM
from bondline.projects.models import User


def test_people_give_their_own_name_on_the_page_or_through_the_api(client, team):
    client.force_login(team.designer)
    client.post(reverse("accounts:about-me"), {"full_name": "Design Lead", "qualification": "CEng"})
    assert "Design Lead, CEng" in client.get(reverse("accounts:profile")).text
    assert 'value="Design Lead"' in client.get(reverse("accounts:about-me")).text
    changed = client.patch("/api/v1/me/", {"qualification": "PE"}, content_type="application/json").json()
    assert changed == {"username": team.designer.username, "full_name": "Design Lead", "qualification": "PE"}


def test_an_invitation_offers_a_name_and_keeps_it_out_of_the_ledger(client, project, team):
    link = invite(actor=team.admin, project=project, role="designer", full_name="Checking Engineer").link
    assert 'value="Checking Engineer"' in client.get(link).text
    given = {"username": "checker", "full_name": "Checker", "qualification": "PE"}
    client.post(link, given | dict.fromkeys(["password", "again"], "a long way round"))
    assert person_of(User.objects.get(username="checker")) == Person("checker", "Checker", "PE")
    assert not Entry.objects.filter(content__contains="Checking Engineer").exists()


def test_adduser_changes_only_what_it_is_given(project, monkeypatch):
    monkeypatch.setattr("bondline.database.prepare_database", lambda: None)
    call_command("adduser", "site", "--admin", "--token", "--full-name", "Site Agent")
    call_command("adduser", "site", "--admin", "--qualification", "IEng")
    assert [*map(str, people_named(["site", "gone"]).values())] == ["Site Agent, IEng", "gone"]
    assert person_of(SYSTEM).name == "(Bondline)"
