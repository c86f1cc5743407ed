import base64
import hmac
import re
import time
from datetime import timedelta
from io import BytesIO

import pytest
from django.contrib.sessions.models import Session
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from PIL import Image

from labcal.lab.dashboard import send_digest
from labcal.lab.models import Job, Lab, Token
from labcal.lab.services.records import history
from labcal.lab.services.users import change_password, save_preferences
from tests.conftest import PASSWORD

NEW_PASSWORD = "another long password"


def sign_in(client, password=PASSWORD, **fields):
    return client.post("/sign-in/", {"username": "technician", "password": password, **fields})


def is_signed_in(client):
    return client.get("/session/").json()["signed_in"]


def one_time_code(key, steps_ahead=0):
    """RFC 6238, worked out here and not by the library under test."""
    digest = hmac.digest(base64.b32decode(key), (int(time.time() // 30) + steps_ahead).to_bytes(8), "sha1")
    start = digest[-1] & 15
    return f"{(int.from_bytes(digest[start : start + 4]) & 0x7FFFFFFF) % 10**6:06}"


def test_five_wrong_passwords_lock_the_account_until_an_administrator_sets_another(
    client, technician, administrator, api
):
    for _ in range(5):
        sign_in(client, "wrong")
    assert sign_in(client).status_code == 429
    assert not is_signed_in(client)
    api(administrator).patch(f"/api/v1/users/{technician.pk}/", {"password": NEW_PASSWORD})
    sign_in(client, NEW_PASSWORD)
    assert is_signed_in(client)


def test_a_forgotten_password_is_reset_by_a_link_that_works_once(client, technician, settings, mailoutbox):
    settings.EMAIL_HOST = "mail.example"
    client.post("/password-reset/", {"email": technician.email})
    link = re.search(rf"{settings.PUBLIC_URL}(\S+)", mailoutbox[0].body)[1]
    client.post(client.get(link).url, {"new_password1": NEW_PASSWORD, "new_password2": NEW_PASSWORD})
    assert "has been used" in client.get(link).text
    sign_in(client, NEW_PASSWORD)
    assert is_signed_in(client)


def test_with_two_step_sign_in_the_password_alone_is_not_enough(client, technician, pages):
    browser = pages(technician)
    key = re.search(r'class="secret">(\w+)', browser.get("/account/two-step/on/").text)[1]
    browser.post("/account/two-step/on/", {"password": PASSWORD, "code": one_time_code(key)})
    assert "authenticator app shows now" in sign_in(client).text
    assert not is_signed_in(client)
    sign_in(client, code=one_time_code(key, steps_ahead=1))
    assert is_signed_in(client)


def test_a_session_ends_after_the_set_time_without_a_request(client, technician):
    sign_in(client)
    assert Session.objects.get().expire_date - timezone.now() == pytest.approx(timedelta(hours=8), rel=0.01)
    Session.objects.update(expire_date=timezone.now())
    assert client.get("/").url.startswith("/sign-in/")
    assert client.get("/", headers={"HX-Request": "true"}).status_code == 401


def test_deactivating_a_user_ends_sessions_and_tokens_for_good(technician, administrator, pages, api):
    browser, program, admin = pages(technician), api(technician), api(administrator)
    for active in (False, True):
        admin.patch(f"/api/v1/users/{technician.pk}/", {"is_active": active})
    assert not is_signed_in(browser)
    assert program.get("/api/v1/").status_code == 401


def test_a_user_saves_their_preferences_and_the_trail_says_so(technician, pages):
    assert pages(technician).post("/account/preferences/", {"decimal_mark": ","}).url == "/account/"
    technician.refresh_from_db()
    assert (technician.decimal_mark, technician.wants_digest) == (",", False)
    entry = history(technician).first()
    assert (entry.username, entry.via, set(entry.changes)) == ("technician", "page", {"decimal_mark", "wants_digest"})


def test_changing_the_password_ends_only_the_other_sessions(client, technician, pages):
    here, elsewhere = pages(technician), pages(technician)
    form = {"old_password": PASSWORD, "new_password1": NEW_PASSWORD, "new_password2": NEW_PASSWORD}
    here.post("/account/password/", form)
    assert (is_signed_in(here), is_signed_in(elsewhere)) == (True, False)
    sign_in(client, NEW_PASSWORD)
    assert is_signed_in(client)


def test_the_account_services_change_only_the_callers_own_account(technician, manager):
    with pytest.raises(PermissionDenied):
        save_preferences(record=technician, by=manager)
    with pytest.raises(PermissionDenied):
        change_password(user=technician, password=NEW_PASSWORD, by=manager)


def test_a_token_is_shown_once_and_only_its_hash_is_kept(technician, pages, client):
    browser = pages(technician)
    secret = re.search(r'id="token">(\w+)', browser.post("/account/tokens/new/", {"name": "LIMS"}).text)[1]
    assert client.get("/api/v1/", headers={"Authorization": f"Token {secret}"}).status_code == 200
    assert secret not in str(Token.objects.values().get()) + browser.get("/account/").text


def test_nobody_but_an_administrator_revokes_the_token_of_another(technician, manager, api, pages):
    api(technician)
    assert pages(manager).post(f"/account/tokens/{Token.objects.get().pk}/revoke/").status_code == 404


def test_the_second_of_two_editors_is_told_and_keeps_what_was_typed(lab, administrator, pages):
    client, form = (
        pages(administrator),
        {"name": "Test laboratory", "time_zone": "UTC", "country": "DK", "version": lab.version},
    )
    client.post("/lab/edit/", {**form, "address": "First street"})
    page = client.post("/lab/edit/", {**form, "address": "Second street"}).text
    assert all(phrase in page for phrase in ("admin changed this lab profile", "First street", "Second street"))
    assert Lab.get().address == "First street"


def test_a_logo_is_redrawn_and_a_file_that_is_no_picture_is_refused(lab, administrator, pages):
    client, form = (
        pages(administrator),
        {"name": "Test laboratory", "address": "Street", "time_zone": "UTC", "country": "DK"},
    )
    refused = client.post("/lab/edit/", {**form, "logo": SimpleUploadedFile("logo.png", b"<svg onload='x'/>")})
    assert "is not a PNG" in refused.text
    Image.new("RGB", (1800, 900)).save(jpeg := BytesIO(), "JPEG")
    client.post("/lab/edit/", {**form, "logo": SimpleUploadedFile("logo.jpg", jpeg.getvalue())})
    served = Image.open(BytesIO(client.get("/lab/logo.png").content))
    assert (served.format, served.size) == ("PNG", (900, 450))


def test_the_daily_mail_lists_what_needs_attention_as_plain_text(manager, mailoutbox):
    digest = Job(arguments={"user": manager.pk})
    send_digest(digest)
    assert mailoutbox == []
    Job.objects.create(key="one", title="Render <b>C-1</b>", status="failed", error="Disk full")
    send_digest(digest)
    assert "Render <b>C-1</b>: Disk full" in mailoutbox[0].body
    assert mailoutbox[0].content_subtype == "plain"
