"""What the data page's server side takes, keeps and refuses."""

import io
import json
import zipfile
from dataclasses import replace

import pytest

from dashboard.app import create_app
from dashboard.pages.data import uploads
from model.case.provenance import is_authors_2017
from model.errors import NordlossError
from model.files.cases import library
from model.files.cases.library import template
from model.files.cases.packing import files_of, workbook_of, zip_of
from model.files.cases.storage import read_upload

HEADERS = {"X-Nordloss": "1"}


@pytest.fixture(autouse=True)
def own_home(tmp_path, monkeypatch):
    monkeypatch.setenv("NORDLOSS_HOME", str(tmp_path))


@pytest.fixture(scope="module")
def clients():
    return {shared: create_app(read_only=shared).server.test_client() for shared in (False, True)}


def post(client, content, headers=HEADERS):
    return client.post("/data/upload", data={"files": (io.BytesIO(content), "case.zip")}, headers=headers)


def press(client, marker, inputs, state, changed):
    """Ask for a callback as the browser does, whether or not the page offers its button."""
    spec = next(
        each for each in client.get("/_dash-dependencies").json if marker in json.dumps(each["inputs"])
    )
    outputs = (
        [] if spec.get("no_output") else dict(zip(("id", "property"), spec["output"].split("."), strict=True))
    )
    body = {"output": spec["output"], "outputs": outputs, "inputs": inputs, "state": state}
    return client.post("/_dash-update-component", json=body | {"changedPropIds": [changed]}).text


@pytest.mark.parametrize("shared", [False, True])
def test_only_a_server_that_allows_changes_uploads_saves_and_removes(clients, shared):
    client, case = clients[shared], template()
    library.install(replace(case, name="old"))
    assert post(client, zip_of(case)).status_code == (403 if shared else 200)

    query = {"case": "old", "upload": uploads.waiting.add({"case.zip": zip_of(case)})}
    url = {"id": "url", "property": "data", "value": {"path": "/data", "query": query}}
    inputs = [
        {"id": "data-save", "property": "n_clicks", "value": 1},
        {"id": "data-name", "property": "n_submit"},
        [],
    ]
    name = {"id": "data-name", "property": "value", "value": "new"}
    saved = press(client, "data-save", inputs, [name, url], "data-save.n_clicks")
    click = {"id": {"data-remove": "old"}, "property": "n_clicks", "value": 1}
    removed = press(client, "data-remove", [[click]], [url], '{"data-remove":"old"}.n_clicks')

    assert ["--allow-changes" in answer for answer in (saved, removed)] == [shared, shared]
    assert library.case_names() == ["old" if shared else "new", library.DEMO]


def test_an_upload_that_is_too_large_or_not_from_the_page_is_refused(clients, monkeypatch):
    assert post(clients[False], b"x", headers={}).status_code == 400
    monkeypatch.setattr(uploads, "MAX_BYTES", 1000)
    refused = post(clients[False], b"x" * 300_000)
    assert (refused.status_code, "at most" in refused.json["error"]) == (413, True)


def test_the_oldest_uploads_give_way(monkeypatch):
    store = uploads.Uploads()
    first, second, *_ = (store.add({"a.csv": b"12345"}) for _ in range(uploads.KEPT + 1))
    with pytest.raises(NordlossError, match="Drop the file again"):
        store.get(first)
    assert store.get(second).size == 5
    monkeypatch.setattr(uploads, "KEPT_BYTES", 12)
    with pytest.raises(NordlossError):
        store.get(second)


@pytest.mark.parametrize("form", ["zip", "xlsx"])
def test_a_downloaded_case_loads_again_unchanged_even_from_a_shared_server(clients, form):
    case = replace(template(), name="mine", credit="Invented")
    library.install(case)
    content = clients[True].get(f"/data/download?case=mine&form={form}").data
    assert read_upload({f"mine.{form}": content}).fingerprint == case.fingerprint
    assert clients[True].get(f"/data/download?case=../mine&form={form}").status_code == 404


def test_a_case_is_told_from_a_download_by_what_it_holds():
    assert uploads.Upload({"anything.xlsx": workbook_of(template())}).is_case
    assert uploads.Upload({"folder/zones.csv": b"", "folder/load.csv": b""}).is_case
    assert not uploads.Upload({"load.csv": b"time,FI\n"}).is_case


def test_a_case_stays_a_case_beside_one_of_the_authors_files():
    upload = uploads.Upload({"RG_UCTE.m": b"", **files_of(template())})
    assert upload.checked.case.fingerprint == template().fingerprint


def test_an_upload_that_lacks_some_of_the_authors_files_is_named_in_the_problem():
    [problem] = uploads.Upload({"Code/rg_ucte.m": b"", "Code/RG_FBMC.m": b""}).checked.problems
    assert problem.file == "Code"
    assert problem.message.startswith("It lacks RG_Nordic.m, NE_")


def test_the_authors_zip_can_be_dropped(authors_folder):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for path in authors_folder.rglob("*.*"):
            archive.write(path, f"master/{path.relative_to(authors_folder)}")
    upload = uploads.Upload({"master.zip": content.getvalue()})
    assert upload.is_case
    assert is_authors_2017(upload.checked.case)
