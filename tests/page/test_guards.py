"""What the test's own server refuses."""

import signal
import socket
import subprocess
import sys
from http.client import HTTPConnection
from urllib.parse import quote, urlencode, urlsplit

import pytest

from slotfit.page.fields import FIELDS
from slotfit.page.guard import MOST_BYTES
from slotfit.page.inputs import FILES

JOBS = b"id,deadline\nAna,3\n"


def ask(address, path="", body=None, headers=None):
    """A path that starts with a slash goes without the token."""
    parts = urlsplit(address)
    connection = HTTPConnection(parts.netloc, timeout=30)
    path = path if path.startswith("/") else parts.path + path
    connection.request("GET" if body is None else "POST", path, body, headers or {})
    response = connection.getresponse()
    response.text = response.read().decode()
    connection.close()
    return response


def page_after(server, path, body, headers=None):
    ask(server.address, path, body, headers)
    if work := server.session.work:
        work.done.wait()
    return ask(server.address).text


def test_a_request_needs_the_token_and_the_own_host_and_origin(server):
    own = urlsplit(server.address)
    for path in ("/", "/page.js", "/progress", f"{own.path[:-2]}/", own.path[:-1]):
        assert ask(server.address, path).status == 403
    for name, value in (
        ("Host", f"example.test:{own.port}"),
        ("Origin", "http://example.test"),
        ("Origin", "http://127.0.0.1"),
        ("Origin", "null"),
    ):
        assert ask(server.address, headers={name: value}).status == 403
        assert ask(server.address, "", b"example=poll", {name: value}).status == 403
    assert not server.session.version
    answer = ask(server.address, headers={"Origin": f"http://{own.netloc}"})
    assert (answer.status, answer.getheader("Cache-Control")) == (200, "no-store")
    assert answer.getheader("Content-Security-Policy").startswith("default-src 'none'")


def test_an_upload_past_the_limit_is_refused(server):
    said = ask(server.address, "file/jobs", b"", {"Content-Length": str(MOST_BYTES + 1)})
    unsaid = ask(server.address, "file/jobs", iter([bytes(MOST_BYTES + 1)]))
    assert (said.status, unsaid.status, server.session.version) == (413, 413, 0)


@pytest.mark.parametrize("path", ["file/jobs", ""])
@pytest.mark.parametrize("hangs_up", [True, False])
def test_an_upload_that_breaks_off_or_stalls_is_dropped_in_silence(path, hangs_up):
    command = [sys.executable, "-m", "slotfit", "page", "--no-browser"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes) as process, socket.socket() as upload:
        try:
            address = process.stdout.readline().strip()
            own = urlsplit(address)
            head = f"POST {own.path}{path} HTTP/1.1\r\nHost: {own.netloc}\r\nContent-Length: 99"
            upload.connect((own.hostname, own.port))
            upload.sendall(f"{head}\r\n\r\n".encode() + JOBS)
            assert ask(address).status == 200
            if hangs_up:
                upload.close()
            assert ask(address, "file/jobs").status == 404
        finally:
            process.terminate()
        assert process.stderr.read().splitlines()[1:] == ["interrupted"]


def test_no_field_names_a_file_on_the_server(server, tmp_path):
    (secret := tmp_path / "secret.csv").write_text("id,start,end,machines\nHidden,0,1,0\n")
    page_after(server, "file/jobs", JOBS, {"File-Name": quote(str(secret))})
    assert server.session.state.inputs.files["jobs"].name == "secret.csv"
    empty = dict.fromkeys(FIELDS, "") | {"apply": ""}
    forms = [empty | {name: secret} for name in [*FIELDS, *FILES]]
    forms += [{name: secret} for name in ("example", "remove", "answer", "way", "find", "cells")]
    for form in forms:
        text = page_after(server, "", urlencode(form))
        assert "Hidden" not in text
        assert "fault in slotfit" not in text
        assert not server.session.state.inputs.settings.keys() & FILES.keys()
    for path in (f"file/{quote(str(secret), safe='')}", "../../secret.csv", "plan.json"):
        assert ask(server.address, path).status == 404


def test_the_command_prints_its_address_and_leaves_nothing_behind(tmp_path, monkeypatch, cli):
    (tmp_path / "jobs.csv").write_bytes(JOBS)
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    command = [sys.executable, "-m", "slotfit", "page", "jobs.csv", "--slot", "3", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            address = process.stdout.readline().decode().strip()
            assert address.startswith("http://127.0.0.1:")
            ask(address, "", b"")  # Waits for the plan.
            assert 'name="slot" value="3"' in ask(address).text
            busy = cli(f"page --no-browser --port {urlsplit(address).port}", exit=2)
            assert "is not free" in busy.stderr
        finally:
            process.send_signal(signal.SIGTERM)
        assert b"Ana" not in process.stderr.read()
    assert [path.name for path in tmp_path.iterdir()] == ["jobs.csv"]
    assert "no such file" in cli("page missing.csv --no-browser", exit=2).stderr
