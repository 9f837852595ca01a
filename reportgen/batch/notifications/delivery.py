"""This module sends a message to one address through Apprise.

An address holds passwords and tokens, and Apprise's log may quote it or the server's answer. So neither is ever
printed. An address is called by its number on the command line, and a failure is described in this module's own words.
"""

import logging
import re
import threading
from dataclasses import dataclass
from typing import TYPE_CHECKING

from reportgen.batch.notifications.message import Message
from reportgen.errors import InputError, refuse
from reportgen.inputs.files import sha256
from reportgen.inputs.variables import UnsetVariable, expanded

if TYPE_CHECKING:
    from apprise import NotifyBase

SECONDS_TO_SEND = 30

_SILENT = "the server did not answer in time"
_CAUSES = {
    r"error=(\d{3})\b": "the server answered with the HTTP status {}",
    r"\((5[35][0-5]), b": "the mail server refused the login or the message, with the code {}",
    r"CERTIFICATE_VERIFY_FAILED": "the server's certificate is not trusted",
    r"\[SSL|STARTTLS": "an encrypted connection could not be made",
    r"(?i)timed out": _SILENT,
    r"(?i)refused": "the server refused the connection",
    r"(?i)name or service|name ?resolution|getaddrinfo|nodename": "the server's name was not found",
}
"""The first of these patterns that Apprise's log matches gives the cause of a failure."""


@dataclass(frozen=True)
class Address:
    """One `--notify` URL. `label` may be printed, and `fingerprint` tells the address from others in later runs."""

    service: "NotifyBase"
    label: str
    fingerprint: str

    @classmethod
    def of(cls, url: str, number: int) -> "Address":
        """Return the address that has this place among the `--notify` options, or raise an `InputError`."""
        label = f"--notify address {number}"
        try:
            import apprise
        except ImportError:
            fix = "Install reportgen with its `notify` extra, as with `pip install '.[notify]'` in a checkout"
            raise refuse("--notify", None, "notifications need Apprise, which is not installed", fix) from None
        log = logging.getLogger(apprise.LOGGER_NAME)
        log.setLevel(logging.DEBUG)  # Only this level says why a connection failed.
        log.propagate = False
        # Apprise's own time limit would send from a thread that the program must wait for when it exits.
        asset = apprise.AppriseAsset(service_timeout=0, async_mode=False, app_id="reportgen", app_desc="reportgen")
        try:
            service = apprise.Apprise.instantiate(expanded(url), asset)
        except UnsetVariable as unset:
            raise refuse(label, None, unset.cause, unset.fix) from None
        except Exception:  # Some services' parsers raise errors that quote the URL.
            service = None
        if service is None:
            fix = "Compare it with the form that Apprise documents for your service, such as mailto://... or json://..."
            raise refuse(label, None, "this is not a valid notification URL", fix)
        fingerprint = sha256(f"{number} {service.url(privacy=True)}".encode("utf-8", "replace"))[:12]
        return cls(service, f"{label} ({service.service_name})", fingerprint)


class Delivery(threading.Thread):
    """The sending of one message, which starts at once in a thread that cannot keep the program from ending."""

    def __init__(self, address: Address, message: Message, pdf: bytes | None) -> None:
        super().__init__(daemon=True)
        self._address = address
        self._message = message
        self._pdf = pdf
        self._failure: str | None = _SILENT
        self.start()

    def run(self) -> None:
        """Send the message, with the digest attached if the service takes files."""
        import apprise
        from apprise.attachment.memory import AttachMemory

        service, message = self._address.service, self._message
        can_attach = self._pdf and service.attachment_support
        try:
            with apprise.Apprise(service).notify(
                message.body,
                message.subject,
                apprise.NotifyType.WARNING if message.is_urgent else apprise.NotifyType.INFO,
                apprise.NotifyFormat.TEXT,  # Apprise then escapes the text for a service that reads markup.
                attach=AttachMemory(self._pdf, "digest.pdf", "application/pdf") if can_attach else None,
                log_level=logging.DEBUG,
            ) as result:
                is_sent = result.status is apprise.AppriseResultStatus.SUCCESS
                self._failure = None if is_sent else _cause_in("\n".join(entry.message for entry in result.logs()))
        except Exception as error:  # A traceback could show the URL.
            self._failure = f"Apprise failed with {type(error).__name__}"

    def error_after(self, seconds: float) -> InputError | None:
        """Wait for at most so many seconds, and return the error if the message has not been sent by then."""
        self.join(seconds)
        if (failure := self._failure) is None:
            return None
        cause = f"the notification could not be sent, because {failure}"
        return refuse(self._address.label, None, cause, "Check the URL and the server. The next run will try again")


def _cause_in(log: str) -> str:
    causes = (cause.format(*found.groups()) for pattern, cause in _CAUSES.items() if (found := re.search(pattern, log)))
    return next(causes, "the service did not accept it")
