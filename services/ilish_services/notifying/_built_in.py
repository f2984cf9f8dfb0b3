"""Email and webhook."""

import json
import os
import smtplib
import ssl
import urllib.error
import urllib.request
from dataclasses import asdict
from email.message import EmailMessage
from email.utils import formatdate, make_msgid
from typing import Annotated, Any, Literal

from pydantic import Field

from ilish import Settings, hookimpl
from ilish_services.notifying._contract import Notice, Notifier, UndeliveredError

_SECONDS = 20
_CLOSING, _PERMANENT = 421, 500  # SMTP replies
_BAD_CONTENT = (400, 410, 413, 415, 422)  # HTTP statuses that neither time nor a login would change
_Address = Annotated[str, Field(pattern=r"^[^\s@,<>]+@[^\s@,<>]+$")]


class EmailSettings(Settings):
    host: str = Field(description="the mail server")
    port: int = Field(default=587, ge=1, le=65535, description="its port")
    security: Literal["starttls", "ssl", "none"] = Field(
        default="starttls", description="starttls, ssl or none"
    )
    username: str | None = Field(
        default=None, description="to log in with. The password is in ILISH_SMTP_PASSWORD"
    )
    sender: _Address = Field(description="the address that it comes from")
    to: list[_Address] = Field(min_length=1, description="a list of addresses")


class Email(Notifier[EmailSettings]):
    name = "email"
    settings = EmailSettings

    def send(self, notice: Notice, settings: EmailSettings) -> None:
        message = EmailMessage()
        message["Subject"], message["From"], message["To"] = (
            notice.subject,
            settings.sender,
            ", ".join(settings.to),
        )
        message["Date"], message["Message-ID"] = (
            formatdate(),
            make_msgid(domain=settings.sender.split("@")[1]),
        )
        message.set_content(notice.text, cte="quoted-printable")
        context, place = ssl.create_default_context(), (settings.host, settings.port)
        with (
            smtplib.SMTP_SSL(*place, timeout=_SECONDS, context=context)
            if settings.security == "ssl"
            else smtplib.SMTP(*place, timeout=_SECONDS)
        ) as server:
            if settings.security == "starttls":
                server.starttls(context=context)
            if settings.username:
                server.login(settings.username, os.environ.get("ILISH_SMTP_PASSWORD", ""))
            _submit(server, message)


def _submit(server: smtplib.SMTP, message: EmailMessage) -> None:
    """smtplib raises for refused recipients only if all of them are."""
    try:
        refused = server.send_message(message)
    except smtplib.SMTPRecipientsRefused as error:
        # After a 421 the rest were not asked, and nobody got it.
        if any(code == _CLOSING for code, _ in error.recipients.values()):
            raise
        refused = error.recipients
    except smtplib.SMTPDataError as error:
        if error.smtp_code < _PERMANENT:
            raise
        raise UndeliveredError(f"the server answered {error.smtp_code}") from None
    if refused:
        raise UndeliveredError(
            ", ".join(f"{address} was refused with {code}" for address, (code, _) in refused.items()),
            later=[address for address, (code, _) in refused.items() if code < _PERMANENT],
            never=[address for address, (code, _) in refused.items() if code >= _PERMANENT],
        )


class WebhookSettings(Settings):
    url: str = Field(
        pattern=r"^https?://\S+$", description="it gets a POST of JSON: kind, subject, text and changes"
    )


class _NoRedirect(urllib.request.HTTPRedirectHandler):
    """A redirect would turn the POST into a GET, and lose the notice without an error."""

    def redirect_request(self, *arguments: Any, **named: Any) -> None:
        return None


class Webhook(Notifier[WebhookSettings]):
    name = "webhook"
    settings = WebhookSettings

    def send(self, notice: Notice, settings: WebhookSettings) -> None:
        body = json.dumps(asdict(notice)).encode()
        request = urllib.request.Request(settings.url, body, {"Content-Type": "application/json"})
        try:
            urllib.request.build_opener(_NoRedirect).open(request, timeout=_SECONDS).close()
        except urllib.error.HTTPError as error:
            error.close()
            if error.code in _BAD_CONTENT:
                raise UndeliveredError(f"the server answered {error.code}") from None
            raise


@hookimpl
def ilish_notifiers() -> list[Notifier[Any]]:
    return [Email(), Webhook()]
