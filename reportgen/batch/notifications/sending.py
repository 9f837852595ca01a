"""This module notifies every address after a run, and keeps what could not be sent for the next run."""

import time
from collections.abc import Sequence
from dataclasses import replace

from reportgen.batch.digest.writing import Digest
from reportgen.batch.folder import OutputFolder
from reportgen.batch.notifications import delivery, outbox
from reportgen.batch.notifications.delivery import Address, Delivery
from reportgen.batch.notifications.message import Summary, message_of
from reportgen.errors import Problem, collecting


def notify(urls: Sequence[str], tonight: Summary, digest: Digest, folder: OutputFolder, always: bool) -> list[Problem]:
    """Send a run's summary to every URL, and return the problems that arose.

    On a quiet night an address gets a message only if it missed an earlier one, or if messages are `always` sent. The
    URLs are checked even then, so that a mistake is found before a bad night. All the messages together have one time
    limit.
    """
    problems = list[Problem]()
    addresses = []
    for number, url in enumerate(urls, 1):
        with collecting(problems):
            addresses.append(Address.of(url, number))
    earlier = []
    new = [outbox.Waiting(tonight)] if always or tonight.needs_attention else []
    with collecting(problems):
        earlier = outbox.waiting_in(folder)
        if new:
            outbox.update(folder, keep=new)  # The digest will not repeat its changes, even if this process is killed.

    page = next((str(path.absolute()) for path in digest.written if path.suffix == ".html"), None)
    deliveries = {}
    for address in addresses:
        unsent = [waiting.summary for waiting in earlier if address.fingerprint not in waiting.reached]
        if new or unsent:
            deliveries[address.fingerprint] = Delivery(address, message_of(tonight, unsent, page), digest.pdf)
    deadline = time.monotonic() + delivery.SECONDS_TO_SEND
    reached = set()
    for fingerprint, sending in deliveries.items():
        if error := sending.error_after(max(deadline - time.monotonic(), 0)):
            problems += error.problems
        else:
            reached.add(fingerprint)

    if every := [replace(waiting, reached=waiting.reached | reached) for waiting in (*earlier, *new)]:
        wanted = {address.fingerprint for address in addresses}
        done = [waiting for waiting in every if len(addresses) == len(urls) and wanted <= waiting.reached]
        with collecting(problems):
            outbox.update(folder, keep=every, drop=done)
    return problems
