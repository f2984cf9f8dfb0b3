import json
import threading

import pytest

from helpers import CATCH, free_port, write
from ilish import IlishError
from ilish_services.notifying import Notice, Post
from ilish_services.scheduler import Scheduler, examine
from injuries import failing, night
from servers import Hook, Mailbox, listening


@pytest.fixture(autouse=True)
def _no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")


def webhook(port):
    return f"schedule.inbox_seconds = 0.01\nnotify.webhook.url = 'http://127.0.0.1:{port}/'\n"


def mail(port, *to):
    about = f"host = '127.0.0.1', port = {port}, security = 'none', sender = 'a@localhost', to = {list(to)}"
    return f"notify.email = {{ {about} }}"


def test_each_change_goes_once_by_mail_and_webhook(workspace, load):
    with listening(Mailbox) as (smtp, mails), listening(Hook) as (http, posts):
        write(workspace.home.config_path, webhook(http) + mail(smtp, "b@localhost"))
        load(CATCH + "ইলিশ,2001,10\n")
        night(workspace)
        night(workspace)
        write(workspace.home.inbox / "new.csv", CATCH + "ইলিশ,2002,60\n")
        night(workspace)
    assert [mail["Subject"] for mail in mails] == ["ilish: 1 stock changed"] * 2
    assert "ইলিশ: from below limit to healthy" in mails[1].get_content()
    assert [post["changes"][0]["status"] for post in posts] == ["below_limit", "healthy"]


def test_failures_are_sent_without_confidential_text(workspace, load):
    with listening(Hook) as (port, posts):
        write(workspace.home.config_path, f"{webhook(port)}defaults.fault = 'raise'")
        load(CATCH + "A,2001,10\n")
        write(workspace.home.inbox / "bad.csv", CATCH + "A,2002,V17\n")
        assert night(workspace) == ["total crashed on A."]
    assert [post["text"].split(".")[0] for post in posts] == ["bad", "total crashed on A"]
    assert "V17" not in json.dumps(posts)


def test_settings_broken_while_it_runs_are_reported_and_the_backup_is_still_made(workspace):
    with listening(Hook) as (port, posts):
        write(workspace.home.config_path, webhook(port))
        with Scheduler(workspace, threading.Event()) as scheduler:
            write(workspace.home.config_path, "not toml")
            scheduler.run_once()
    assert "not valid TOML" in posts[0]["text"]
    assert len(list(workspace.home.warehouse.backups.glob("nightly-*.zip"))) == 1


def test_a_notice_waits_until_its_server_is_back(workspace, load):
    port = free_port()
    write(workspace.home.config_path, webhook(port))
    load(CATCH + "A,2001,10\n")
    night(workspace)
    assert [check.name for check in examine(workspace.home) if check.verdict == "fail"] == ["notices"]
    with listening(Hook, port) as (_, posts):
        night(workspace)
        night(workspace)
    assert [post["kind"] for post in posts] == ["changes"]


def test_a_misspelt_notifier_is_refused(workspace):
    write(workspace.home.config_path, "notify.emial.host = 'x'")
    with pytest.raises(IlishError, match="Did you mean 'email'"):
        Post(workspace.home)


def send(workspace, *subjects):
    post = Post(workspace.home)
    for subject in subjects:
        post.send(Notice("failure", subject, "Text."))
    return post


@pytest.mark.parametrize(("server", "code"), [(Hook, 413), (Hook, 500), (Mailbox, 554), (Mailbox, 451)])
def test_a_notice_that_is_always_refused_blocks_none_and_the_doctor_names_it(workspace, server, code):
    port = free_port()
    write(workspace.home.config_path, webhook(port) if server is Hook else mail(port, "b@localhost"))
    post = send(workspace, "first", "second", "third")
    with listening(server, port, {"first": code}.get) as (_, received):
        post.retry()
    assert [item["subject"] for item in received] == ["second", "third"]
    assert len(post.waiting()) == (code in (500, 451))
    assert str(code) in failing(workspace)["notices"]


def test_a_recipient_who_is_refused_for_now_gets_it_later_and_nobody_gets_it_twice(workspace):
    codes = {"busy@localhost": 450, "gone@localhost": 550}
    with listening(Mailbox, refuse=codes.get) as (port, mails):
        write(workspace.home.config_path, mail(port, "fine@localhost", *codes))
        post = send(workspace, "news")
        post.retry()
        assert "busy@localhost was refused with 450" in failing(workspace)["notices"]
        del codes["busy@localhost"]
        post.retry()
        post.retry()
    assert [item.recipients for item in mails] == [["fine@localhost"], ["busy@localhost"]]
    assert "1 notices were given up (email: " in failing(workspace)["notices"]


def test_a_notice_of_format_1_goes_first_and_a_damaged_one_is_set_aside(workspace):
    port, outbox = free_port(), workspace.home.path / "outbox"
    write(workspace.home.config_path, webhook(port))
    old = {"kind": "failure", "subject": "old", "text": "", "changes": []}
    write(outbox / "9000000000000000000.json", json.dumps(["webhook", old]))  # by a clock far ahead
    write(outbox / "1.json", '["webhook", {"kin')
    post = send(workspace, "new")
    with listening(Hook, port) as (_, posts):
        post.retry()
    assert [item["subject"] for item in posts] == ["old", "new"]
    assert (post.waiting(), len(list(outbox.glob("refused/*")))) == ([], 1)
