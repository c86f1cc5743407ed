import gzip
import json
import os
import re
import shutil
import tarfile
from datetime import UTC, datetime
from io import BytesIO
from pathlib import Path

import pytest
from django.db import connection

from labcal.lab.models import Job, User
from labcal.lab.services.files import store_file
from labcal.operations.archive import ArchiveError, back_up, container, tables
from tests.operations.threads import in_thread

FIXTURES = sorted((Path(__file__).parent / "archives").glob("*.tar.gz"))
LATER_VERSION = {"DJANGO_SETTINGS_MODULE": "tests.operations.later_version.settings"}


def contents(archive):
    """Read with the standard library alone."""
    with tarfile.open(archive) as tar:
        return {member.name: tar.extractfile(member).read() for member in tar}


def rewritten(archive, target, changes):
    """A copy with other members, and a checksum that fits them."""
    members = {**contents(archive), **changes, container.CHECKSUM: None}
    container.write(target, [member for member in members.items() if member[1] is not None])
    return target


def comparable(archive):
    """Every row, file and key. PostgreSQL respells JSON, so that is compared by value."""

    def parsed(cell):
        try:
            return json.loads(cell) if isinstance(cell, str) and cell[:1] in "[{" else cell
        except ValueError:
            return cell

    members = contents(archive)
    found = {name: content for name, content in members.items() if name.startswith(("files/", "keys/"))}
    for name in members:
        if name.startswith("tables/"):
            rows = [[parsed(cell) for cell in json.loads(line)] for line in members[name].splitlines()]
            found.setdefault(name.split("/")[1], []).extend(rows)
    return {**found, "counts": json.loads(members["manifest.json"])["tables"]}


def refusal(lab, *words):
    done = lab.run(*words, check=False)
    assert done.returncode == 2, done.stdout + done.stderr
    return done.stderr


def files_in(lab):
    return {
        file: file.read_bytes() for name in ("files", "keys") for file in (lab.data / name).rglob("*") if file.is_file()
    }


@pytest.mark.services
def test_a_running_lab_moves_to_postgresql_and_back_with_every_row_file_and_key(
    demo_server, installation, cluster, tmp_path
):
    demo_server.run("backup", tmp_path)
    [original] = [moved] = list(tmp_path.glob("labcal-*.tar.gz"))
    for lab in (installation(postgres=cluster.url), installation(postgres="")):
        assert "Everything agrees." in lab.run("restore", moved).stdout
        lab.run("backup", moved := lab.folder / "moved.tar.gz")
        assert comparable(moved) == comparable(original)
        assert {path.stat().st_mode & 0o077 for path in (moved, *(lab.data / "keys").rglob("*"))} == {0}


@pytest.mark.parametrize("released", FIXTURES, ids=lambda path: path.name)
def test_the_archive_of_each_released_format_restores(released, installation):
    printed = installation().run("restore", released).stdout
    assert re.search(r"^Certificates.*: [1-9]\d* checked, none at fault", printed, re.MULTILINE), printed
    assert "Everything agrees." in printed


def test_a_restored_lab_gives_no_id_twice_and_takes_no_second_restore(archive, installation, tmp_path):
    manifest = json.loads(contents(archive)["manifest.json"])
    manifest["tables"]["lab_token"]["last_id"] = 41
    changed = rewritten(archive, tmp_path / "a.tar.gz", {"manifest.json": json.dumps(manifest).encode()})
    lab = installation()
    lab.run("serve", "--prepare")
    lab.run("restore", changed)
    lab.run("token", "technician")
    assert "There is a lab here already" in refusal(lab, "restore", archive)
    assert lab.query("SELECT max(id) FROM lab_token") == [(42,)]


def test_a_later_version_restores_the_archive_and_then_migrates_its_data(archive, installation):
    lab = installation(**LATER_VERSION)
    lab.run("restore", archive)
    assert ("technician",) in lab.query("SELECT username FROM later_names")
    lab.run("backup", later := lab.folder / "later.tar.gz")
    assert "from a later version of labcal" in refusal(installation(), "restore", later)


def test_serve_backs_up_an_embedded_database_before_it_migrates(small_lab, archive, installation):
    lab = installation(postgres="")
    shutil.copytree(small_lab.data, lab.data)
    lab.environment.update(LATER_VERSION)
    assert "from an earlier version" in refusal(lab, "verify")
    lab.run("serve", "--prepare")
    lab.run("serve", "--prepare")
    [kept] = (lab.data / "backups").iterdir()
    assert comparable(kept) == comparable(archive)
    assert b"later_version" not in contents(kept)["manifest.json"]
    del lab.environment["DJANGO_SETTINGS_MODULE"]
    assert "this version of labcal does not know" in refusal(lab, "serve", "--prepare")


def test_a_restore_that_fails_at_the_last_step_leaves_nothing_and_can_be_run_again(archive, installation, tmp_path):
    orphans = rewritten(archive, tmp_path / "a.tar.gz", _without_users(archive))
    lab = installation()
    assert "There is no lab" in refusal(lab, "backup", tmp_path)
    before = files_in(lab)
    assert "Nothing was restored" in refusal(lab, "restore", orphans)
    assert files_in(lab) == before
    with pytest.raises(Exception, match=r"no such table|does not exist"):
        lab.query("SELECT * FROM django_migrations")

    name, content = next(member for member in contents(archive).items() if member[0].startswith("files/"))
    (lab.data / name).write_bytes(b"Another lab's file")
    assert "Another file is already stored" in refusal(lab, "restore", archive)
    (lab.data / name).write_bytes(content[:10])
    lab.run("restore", archive)


def _without_users(archive):
    manifest = json.loads(contents(archive)["manifest.json"])
    manifest["tables"]["lab_user"]["rows"] = 0
    return {"manifest.json": json.dumps(manifest).encode(), "tables/lab_user/1.jsonl": None}


def test_an_archive_whose_trail_was_edited_restores_but_fails_verification(archive, installation, tmp_path):
    name = "tables/lab_auditentry/1.jsonl"
    edited = contents(archive)[name].replace(b"Test technician", b"Someone else", 1)
    done = installation().run("restore", rewritten(archive, tmp_path / "a.tar.gz", {name: edited}), check=False)
    assert done.returncode == 1
    assert "was altered" in done.stdout


def test_a_database_with_somebody_elses_tables_is_left_alone(archive, installation):
    lab = installation()
    lab.data.mkdir()
    lab.query("CREATE TABLE invoices AS SELECT 7 AS total")
    assert "invoices" in refusal(lab, "restore", archive)
    assert lab.query("SELECT total FROM invoices") == [(7,)]


def test_a_later_format_is_refused(archive, installation, tmp_path):
    changed = rewritten(archive, tmp_path / "a.tar.gz", {"manifest.json": b'{"format": 2, "labcal": "9.0"}'})
    assert "Restore it with 9.0 or later" in refusal(installation(), "restore", changed)


@pytest.mark.parametrize(
    "damage",
    [
        lambda packed: b"",
        lambda packed: b"Not an archive",
        lambda packed: packed[: len(packed) // 2],
        lambda packed: packed[:-4],
        lambda packed: packed[:5000] + bytes([packed[5000] ^ 1]) + packed[5001:],
        lambda packed: gzip.compress(gzip.decompress(packed).replace(b"Test technician", b"Test technicial", 1), 1),
    ],
    ids=["empty", "other file", "half", "end cut off", "one bit", "edited and packed again"],
)
def test_damage_is_found(archive, tmp_path, damage):
    (damaged := tmp_path / "a.tar.gz").write_bytes(damage(archive.read_bytes()))
    with pytest.raises(ArchiveError, match="damaged"):
        list(container.read(damaged))


@pytest.mark.parametrize("name", ["files/../x", "/x", "keys/..\\x", "files/C:/x", "files//x", "keys/.. /x"])
def test_a_path_that_leads_outside_is_refused(tmp_path, name):
    container.write(tmp_path / "a.tar.gz", [("manifest.json", b"{}"), (name, b"x")])
    with pytest.raises(ArchiveError, match="leads outside"):
        list(container.read(tmp_path / "a.tar.gz"))


def test_a_link_is_refused(tmp_path):
    link = tarfile.TarInfo("manifest.json")
    link.type, link.linkname = tarfile.SYMTYPE, "elsewhere"
    with tarfile.open(tmp_path / "a.tar.gz", "w:gz") as tar:
        tar.addfile(link, BytesIO())
    with pytest.raises(ArchiveError, match="no file that"):
        list(container.read(tmp_path / "a.tar.gz"))


def test_a_backup_shows_one_moment_and_holds_up_no_writer(
    technician, make_user, transactional_db, tmp_path, monkeypatch
):
    dump, written = tables.dump, []

    def dump_after_a_write(model):
        written.append(in_thread(make_user, f"late-{len(written)}", "auditor").result(30))
        return dump(model)

    monkeypatch.setattr(tables, "dump", dump_after_a_write)
    back_up(tmp_path / "a.tar.gz")
    assert User.objects.count() == len(written) + 1 > 1
    assert b"late-" not in b"".join(contents(tmp_path / "a.tar.gz").values())


def test_rows_come_back_to_the_microsecond_and_in_parts(lab, monkeypatch):
    monkeypatch.setattr(tables, "PART_BYTES", 1)
    moment = datetime(2026, 1, 2, 3, 4, 5, 678901, UTC)
    for number, result in enumerate([None, "null", {"U": "0.050", "k": 2.0000024}, [1e-300]]):
        Job.objects.create(key=number, title="Ω\u2028\r\n\t\\N 𝛿", result=result, due_at=moment, progress=0.1 + 0.2)
    before, parts = list(Job.objects.values()), list(tables.dump(Job))
    Job.objects.all().delete()
    for part in parts:
        tables.load(Job, list(tables.fields_by_column(Job)), part)
    assert (len(parts), list(Job.objects.values())) == (4, before)


def test_a_backup_names_the_files_at_fault_and_saves_the_rest(lab, transactional_db, settings, tmp_path):
    lost, altered, sound = (store_file(name="a.txt", content=content) for content in (b"1", b"2", b"3"))
    (settings.MEDIA_ROOT / lost.path).unlink()
    (settings.MEDIA_ROOT / altered.path).write_bytes(b"two")
    faults = " ".join(back_up(tmp_path / "a.tar.gz"))
    assert [file.path in faults for file in (lost, altered, sound)] == [True, True, False]
    assert contents(tmp_path / "a.tar.gz")[f"files/{sound.path}"] == b"3"


def test_a_backup_replaces_nothing_and_one_that_fails_leaves_nothing(lab, transactional_db, tmp_path, monkeypatch):
    (earlier := tmp_path / "earlier.tar.gz").write_bytes(b"precious")
    with pytest.raises(ArchiveError, match="replaces nothing"):
        back_up(earlier)

    def disk_full(descriptor):
        raise OSError("No space left on device")

    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(OSError, match="No space"):
        back_up(tmp_path / "new.tar.gz")
    assert list(tmp_path.iterdir()) == [earlier]
    assert not connection.in_atomic_block
