"""`hankui data show`, and `hankui data fetch` against a mock of FRED on this machine."""

import json
import shutil
import ssl
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest
from typer.testing import CliRunner

from hankui.cli.main import app
from hankui.data import fred, read_series


class MockFred(BaseHTTPRequestHandler):
    """Plays the server's `faults` in turn, and then serves any series but NOSUCH."""

    def do_GET(self):
        series = self.path.removeprefix("/graph/fredgraph.csv?id=")
        self.server.asked.append(series)
        fault = self.server.faults.pop(0) if self.server.faults else None
        months = (1, 4, 7) if series.startswith("GDP") else range(1, 8)
        rows = "".join(f"2008-{month:02}-01,{'' if month == 2 else 5 + month / 8}\n" for month in months)
        body = (fault if isinstance(fault, bytes) else f"observation_date,{series}\n{rows}".encode()) + b"\n"
        if fault == "silence":
            self.server.closing.wait(30)
        elif isinstance(fault, int) or series == "NOSUCH":
            self.send_error(fault or 404)
        else:
            self.send_response(200)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body[:-20] if fault == "cut" else body)

    def log_message(self, *arguments):
        pass


@pytest.fixture(autouse=True)
def server(monkeypatch, tmp_path):
    with ThreadingHTTPServer(("127.0.0.1", 0), MockFred) as mock:
        mock.asked, mock.faults, mock.pauses, mock.closing = [], [], [], threading.Event()
        mock.url = f"http://127.0.0.1:{mock.server_port}"
        monkeypatch.setenv(fred.URL_VARIABLE, mock.url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(fred, "FRED_URL", mock.url)
        monkeypatch.setattr(fred, "time", SimpleNamespace(sleep=mock.pauses.append, monotonic=lambda: 0))
        monkeypatch.chdir(tmp_path)
        threading.Thread(target=mock.serve_forever, args=(0.01,)).start()
        yield mock
        mock.closing.set()
        mock.shutdown()


def hankui(*arguments):
    return CliRunner().invoke(app, ["data", *arguments], catch_exceptions=False)


def test_show_gives_the_rate_in_percent_and_names_gaps(tmp_path):
    (tmp_path / "u.csv").write_text("date,[red]jobless,vacancies\n2025-09,0.044,7\n2025-11,0.046,8\n")
    shown = json.loads(hankui("show", "u.csv", "--json", "--column", "UNRATE=[red]jobless").stdout)
    assert shown["series"]["UNRATE"] == {"2025-09": 4.4, "2025-11": 4.6}
    assert shown["gaps"]["UNRATE"] == ["2025-10"]
    filled = hankui("show", "u.csv", "--json", "--fill")
    assert json.loads(filled.stdout)["series"]["vacancies"]["2025-10"] == 7.5
    assert "filled" in filled.stderr
    assert "[red]jobless" in hankui("show", "u.csv").stdout


def test_show_refuses_a_month_given_twice(tmp_path):
    (tmp_path / "u.csv").write_text("date,UNRATE\n2008-04,5.0\n2008-04,5.1\n")
    result = hankui("show", "u.csv", "--json")
    assert (result.exit_code, result.stdout) == (2, "")
    assert "2008-04 twice" in result.stderr


def test_fetch_saves_what_a_scenario_needs(server):
    assert hankui("fetch", "separations").exit_code == 0
    assert read_series("fred.csv").names == server.asked
    assert {"UNRATE", "PCEPILFE", "UEMPLT5", "CE16OV"} < set(server.asked)


def test_fetch_joins_frequencies_and_keeps_gaps(server, monkeypatch):
    monkeypatch.setenv(fred.URL_VARIABLE, "unused")
    result = hankui("fetch", "gdpc1", "UNRATE", "--out", "new/us.csv", "--url", server.url, "--json")
    assert json.loads(result.stdout)["ids"] == ["GDPC1", "UNRATE"]
    data = read_series("new/us.csv")
    assert data.quarterly("GDPC1").tolist() == [5.125, 5.5, 5.875]
    assert data.as_read("UNRATE").tolist() == [5.125, 5.375, 5.5, 5.625, 5.75, 5.875]


def test_fetch_retries_with_growing_pauses(server):
    server.faults += [503, "cut", 429]
    assert hankui("fetch", "UNRATE").exit_code == 0
    assert server.pauses == [0.5, 1, 2]
    assert read_series("fred.csv").as_read("UNRATE")["2008-07"] == 5.875


@pytest.mark.parametrize(
    ("faults", "options", "code", "message"),
    [
        ([None, 500, 500], ["--retries", "1"], 1, "answered 500 (tried 2 times)"),
        ([403], [], 1, "answered 403 (tried once)"),
        (["silence"], ["--timeout", "0.05", "--retries", "0"], 1, "timed out after 0.05 s"),
        ([b"<html>Please log in</html>"], [], 1, "something other than the series UNRATE"),
        ([b"DATE,PAYEMS\n2008-01-01,1\n2008-02-01,2"], [], 1, "something other than the series UNRATE"),
        ([], ["NOSUCH"], 2, "has no series NOSUCH"),
    ],
)
def test_a_failed_fetch_leaves_the_old_file(server, tmp_path, faults, options, code, message):
    server.faults += faults
    (tmp_path / "fred.csv").write_text("old")
    result = hankui("fetch", "UNRATE", "FEDFUNDS", "--force", *options)
    assert result.exit_code == code
    assert message in result.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_fetch_says_so_when_offline(server):
    server.shutdown()
    server.server_close()
    result = hankui("fetch")
    assert result.exit_code == 1
    assert "offline" in result.stderr


@pytest.fixture
def secure_server(tmp_path, monkeypatch):
    """The mock behind a certificate that it signed itself."""
    if not shutil.which("openssl"):
        pytest.skip("openssl is needed to make a certificate")
    command = "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out root.pem -subj /CN=mock -addext"
    subprocess.run([*command.split(), "subjectAltName=IP:127.0.0.1"], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain("root.pem", "key.pem")
    with ThreadingHTTPServer(("127.0.0.1", 0), MockFred) as mock:
        mock.asked, mock.faults = [], []
        mock.socket = context.wrap_socket(mock.socket, server_side=True)
        monkeypatch.setenv(fred.URL_VARIABLE, f"https://127.0.0.1:{mock.server_port}")
        monkeypatch.delenv("SSL_CERT_FILE", raising=False)
        threading.Thread(target=mock.serve_forever, args=(0.01,)).start()
        yield mock
        mock.shutdown()


def test_an_unknown_certificate_is_not_retried_and_the_remedy_works(server, secure_server, monkeypatch):
    result = hankui("fetch", "UNRATE")
    assert (result.exit_code, server.pauses, secure_server.asked) == (1, [], [])
    assert "Install Certificates.command" in result.stderr
    assert "SSL_CERT_FILE" in result.stderr
    assert "proxy" not in result.stderr
    monkeypatch.setenv("SSL_CERT_FILE", "root.pem")
    assert hankui("fetch", "UNRATE").exit_code == 0


def test_a_mac_trusts_its_keychain(secure_server, monkeypatch):
    keychain = SimpleNamespace(SSLContext=lambda protocol: ssl.create_default_context(cafile="root.pem"))
    monkeypatch.setitem(sys.modules, "truststore", keychain)
    monkeypatch.setattr(fred, "sys", SimpleNamespace(platform="darwin"))
    assert hankui("fetch", "UNRATE").exit_code == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["great_recesion"], "Did you mean great_recession?"),
        (["UNRATE&x=1"], "neither a FRED id"),
        (["--url", "mirror"], "give a web address"),
        (["--timeout", "0"], "more than 0 seconds"),
        (["--out", "mine.csv"], "--force"),
        (["--out", "."], "name a CSV file"),
    ],
)
def test_bad_options_are_refused_before_any_request(server, tmp_path, arguments, message):
    (tmp_path / "mine.csv").write_text("mine")
    result = hankui("fetch", *arguments)
    assert (result.exit_code, server.asked) == (2, [])
    assert message in result.stderr
