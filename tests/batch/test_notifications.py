"""Messages on good and bad nights, delivered to real servers."""

import base64
import json
import subprocess
import sys
from pathlib import Path

import pytest
from apprise import Apprise, NotifyFormat

from reportgen.batch.notifications.message import Summary, message_of
from scripts.simulated_fleet import Fleet, Part, write_csv
from tests.batch.servers import dead_port, mail_server, web_server
from tests.fleet.tables import write_job
from tests.forked import run_forked
from tests.helpers import pdf_text

pytestmark = pytest.mark.slow

WAITING = Path("build/notifications-waiting.json")


@pytest.fixture
def mail():
    with mail_server() as box:
        yield box


@pytest.fixture
def web():
    with web_server() as server:
        yield server


def night(*urls, options=(), jobs="jobs"):
    return run_forked("build", jobs, "--format", "json", *(f"--notify={url}" for url in urls), *options)


def text_of(letter):
    return letter.get_body().get_content().replace("\r\n", "\n")


def test_a_quiet_night_sends_nothing_unless_asked(fleet, mail, web):
    done = night(mail.url, web.url, options=["--attention"])
    assert (done.returncode, mail.messages, web.messages) == (0, [], [])
    assert "Nothing needs attention (3 reports)." in done.stderr
    assert night(mail.url, web.url, options=["--notify-always"]).returncode == 0
    (letter,), (post,) = mail.messages, web.messages
    assert letter["Subject"] == post["title"] == "Reliability digest, 28 May 2026: nothing needs attention (3 reports)"
    assert (post["type"], WAITING.exists()) == ("info", False)


def test_a_failed_job_is_named_with_its_error_and_the_digest_is_attached(fleet, write, mail, web):
    write("jobs/b.csv", "time,status\noops,S\n200,S\n")
    assert night(mail.url, web.url, options=["--attention"]).returncode == 1
    (letter,), (post,) = mail.messages, web.messages
    assert letter["Subject"].endswith(": 1 build failed")
    assert text_of(letter).strip() == post["message"]
    assert post["message"].startswith("• b failed to build. jobs/b.csv:2:")
    (attached,) = letter.iter_attachments()
    pdf = (fleet / "build/digest.pdf").read_bytes()
    assert (attached.get_filename(), attached.get_content()) == ("digest.pdf", pdf)
    assert base64.b64decode(post["attachments"][0]["base64"]) == pdf


def test_an_alarm_and_then_a_dead_feed_each_bring_a_few_lines_and_status_4(fleet, mail, web):
    parts = [Part("Pump", monthly=1500), Part("Valve 7", monthly=100, bad_month="2025-01", how_bad=15)]
    tables = Fleet(parts).tables("2026-06-30")
    write_csv(fleet, tables)
    write_job(fleet, for_each="Part", title="Warranty")
    done = night(mail.url, web.url, options=["--attention"], jobs="fleet.yaml")
    alarm = "Valve 7: New alarm. Units shipped in January 2025 have"
    assert (done.returncode, f"attention: {alarm}" in done.stderr) == (4, True)
    assert text_of(mail.messages[0]).startswith(f"• {alarm}")
    assert (web.messages[0]["type"], "Pump" in web.messages[0]["message"]) == ("warning", False)

    known = {"Valve 7": {"2025-01": "Recalled"}}
    write_job(fleet, dataset={"as_of": "2026-07-20"}, for_each="Part", title="Warranty", acknowledged=known)
    assert night(mail.url, web.url, jobs="fleet.yaml").returncode == 0  # Only --attention changes the status.
    for text in text_of(mail.messages[1]), web.messages[1]["message"]:
        assert text.startswith("• Warranty (fleet): Claims have stopped arriving: the last claim is dated 2026-06")
        assert text.count("•") == 1
    assert "these forecasts may be too low" in pdf_text("build/digest.pdf")


def test_the_gate_comes_before_attention(fleet, write):
    write("jobs/a.yaml", "requirements: [{reliability: 0.99, at: 9}]\ndatasets: [{failures: [1, 2, 3]}]")
    assert night(options=["--attention", "--gate"]).returncode == 3


@pytest.mark.parametrize("scheme", ["json", "mailto"])
def test_what_a_dead_server_missed_is_sent_next_time_and_only_to_it(fleet, write, mail, web, scheme):
    write("jobs/a.yaml", "title: Hinge\nrequirements: [{reliability: 0.99, at: 9}]\ndatasets: [{failures: [1, 2, 3]}]")
    with dead_port(is_listening=False) as port:
        done = night(web.url, f"{scheme}://127.0.0.1:{port}?smtp=127.0.0.1&from=a@example.com&to=b@example.com")
    assert (done.returncode, "--notify address 2" in done.stderr) == (1, True)
    assert "could not be sent, because the server refused the connection" in done.stderr
    assert all((fleet / "build" / name).exists() for name in ("a.json", "digest.pdf", WAITING.name))

    assert night(web.url, mail.url).returncode == 0  # The digest itself no longer has that reason.
    (letter,) = mail.messages
    assert letter["Subject"].endswith(": 1 earlier message needs attention")
    assert "• Hinge (a): A requirement is not met: Reliability at" in text_of(letter)
    assert (len(web.messages), WAITING.exists()) == (1, False)


def test_servers_that_hang_cannot_hold_up_the_build_or_each_other(fleet, web):
    quick = (
        "from reportgen.batch.notifications import delivery; delivery.SECONDS_TO_SEND = 3; import reportgen.__main__"
    )
    with dead_port(is_listening=True) as port:
        options = "?cto=900&rto=900&smtp=127.0.0.1&from=a@example.com&to=b@example.com"
        urls = [f"json://127.0.0.1:{port}{options}", f"mailto://127.0.0.1:{port}{options}", web.url]
        arguments = "build", "jobs", "--format", "json", "--notify-always", *(f"--notify={url}" for url in urls)
        done = subprocess.run([sys.executable, "-c", quick, *arguments], capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr.count("did not answer in time"), len(web.messages)) == (1, 2, 1)
    assert len(json.loads(WAITING.read_text())["waiting"]) == 1


def test_no_secret_reaches_a_log_or_an_output(fleet, web, monkeypatch):
    monkeypatch.setenv("PASSWORD", "Qz7/k@w#9x")
    place = f"127.0.0.1:{web.server_port}"
    good = f"json://me:${{PASSWORD}}@{place}/Tk41token?key=Ky55"
    web.status = 500
    urls = (
        good,
        "slack://Sl4ck",
        f"nothing://me:Pw88@{place}",
        "Bare77",
        "json://${UNSET_NAME}",
        f"json://me:Pw88@[{place}",
    )
    done = night(*urls, options=["--notify-always"])
    assert (done.returncode, "HTTP status 500" in done.stderr, "no variable UNSET_NAME" in done.stderr) == (
        1,
        True,
        True,
    )
    misplaced = run_forked("build", "jobs", "--notify", good, f"json://{place}/Tk41token")
    assert misplaced.returncode == 2
    web.status = 200
    night(good)
    assert base64.b64decode(web.messages[0]["login"].split()[1]) == b"me:Qz7/k@w#9x"
    written = [path.read_bytes().decode("latin-1") for path in (fleet / "build").rglob("*") if path.is_file()]
    everything = "".join([done.stdout, done.stderr, misplaced.stderr, web.messages[0]["message"], *written])
    assert [
        word for word in ("Qz7/k", "Qz7%2F", "Tk41token", "Ky55", "Sl4ck", "Pw88", "Bare77") if word in everything
    ] == []


def test_a_bad_address_is_reported_even_on_a_quiet_night(fleet):
    done = night("nothing://here")
    assert (done.returncode, "not a valid notification URL" in done.stderr) == (1, True)
    assert night(options=["--notify-always"]).returncode == 2


def test_a_message_goes_out_even_if_nothing_can_be_written(fleet, write, web):
    write("build", "This file is in the way of the output folder.")
    assert night(web.url).returncode == 1
    (post,) = web.messages
    assert ("3 builds failed" in post["title"], post["attachments"], "index.html" in post["message"]) == (
        True,
        [],
        False,
    )


def test_a_damaged_list_of_unsent_messages_is_kept_and_stops_nothing(fleet, write, web):
    write(WAITING, '{"format": 1, "wait')
    done = night(web.url, options=["--notify-always"])
    assert (done.returncode, WAITING.name in done.stderr, len(web.messages)) == (1, True, 1)
    assert WAITING.read_text() == '{"format": 1, "wait'


def test_a_users_text_stays_text(fleet, write, mail, web):
    title = "<b>Pump</b> *x* [a](b) @everyone\r\nBcc: thief@example.com\n• forged \x1b[2J"
    job = {"title": title, "requirements": [{"reliability": 0.99, "at": 9}], "datasets": [{"failures": [1, 2, 3]}]}
    write("jobs/a.yaml", json.dumps(job))
    night(mail.url, f"{web.url}?format=html", f"{web.url}?format=markdown")
    (letter,) = mail.messages
    assert (letter["Bcc"], "Pump" in letter["Subject"], letter.get_body().get_content_type()) == (
        None,
        False,
        "text/plain",
    )
    first = text_of(letter).splitlines()[0]
    assert first.startswith("• <b>Pump</b> *x* [a](b) @\u200beveryone Bcc: thief@example.com • forged [2J")
    as_html, as_markdown = sorted((post["message"] for post in web.messages), key=lambda text: "&lt;" not in text)
    assert ("<b>" in as_html, r"\*x\* \[a\]" in as_markdown) == (False, True)


def test_slack_takes_plain_text():
    """Apprise then escapes Slack's own markup, such as <!channel>."""
    assert Apprise.instantiate("slack://T1/B2/C3").resolve_format(NotifyFormat.TEXT) is NotifyFormat.TEXT


def test_a_very_bad_night_and_a_long_backlog_stay_short():
    def summary(day, reasons):
        return Summary(f"2026-03-{day:02}", "things need attention", [], reasons)

    assert message_of(summary(1, [f"P{n}" for n in range(500)]), [], None).body.count("•") == 11
    body = message_of(summary(4, ["Alarm"]), [summary(1, ["Once"]), summary(2, ["Alarm"])], None).body
    assert (body.count("• Alarm"), body.count("• Once"), body.count("could not be sent")) == (1, 1, 2)


def test_a_file_name_that_is_not_valid_text_stops_neither_the_digest_nor_the_message(fleet, write, web):
    write("jobs/d\udcff.yaml", "requirements: [{reliability: 0.99, at: 9}]\ndatasets: [{failures: [1, 2, 3]}]")
    assert night(web.url).returncode == 0
    assert web.messages[0]["message"].startswith("• d?: A requirement is not met")
    assert all((fleet / "build" / name).is_file() for name in ("index.html", "digest.pdf", "digest.xlsx"))
