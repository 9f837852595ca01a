"""This module interprets a job's `database`, and finds the part of it that may be printed.

The address is a file's name or a URL, in which ${NAME} stands for an environment variable.
"""

import os
import re
from pathlib import Path
from urllib.parse import unquote

from reportgen.inputs.database.outcome import DatabaseFault
from reportgen.inputs.variables import VARIABLE, UnsetVariable, expanded
from reportgen.text import passwords_in, without_passwords

_URL = re.compile(r"(?P<scheme>[\w+${}]+)://(?:[^:/]*(?::[^@]*)?@)?(?P<place>[^?;&]*)")
"""This pattern ends the user name and the password at the same place as SQLAlchemy does."""
_OPTION = re.compile(r"[?&;]([^=?&;]+)=([^&]*)")
_PUBLIC_OPTIONS = {"host", "port", "dbname", "user", "sslmode", "driver", "charset", "connect_timeout"}
_LONGEST_MESSAGE = 300


def public_address(database: str) -> str:
    """Return what a report may print of an address: a file's name, or a URL's scheme, host and database.

    Nothing is masked. The user name, the password and all options are left out, whatever they are called.

    If the URL cannot be parsed, the result is "a database". If a stray @ leaves it unclear where the password ends,
    only the scheme is returned.
    """
    if "://" not in database:
        return database
    url = _URL.match(database)
    if url is None:
        return "a database"
    is_ambiguous = "@" in url["place"] and not url["place"].startswith("/")
    return f"{url['scheme']}://{'' if is_ambiguous else url['place']}"


def with_variables(database: str) -> str:
    """Return the address with each ${NAME} replaced from the environment, or raise `DatabaseFault` if one is unset."""
    try:
        return expanded(database)
    except UnsetVariable as unset:
        raise DatabaseFault("database", unset.cause, unset.fix) from None


def sqlite_file(database: str, folder: Path) -> Path | None:
    """Return the SQLite file that an address names, or None for any other database.

    The address is a file's name or a sqlite:/// URL, and a relative path starts at `folder`. Each ${NAME} is first
    replaced from the environment. The file need not exist.
    """
    name = with_variables(database)
    if url := re.match(r"sqlite(\+\w+)?:///([^?]*)", name):
        as_written = folder / url[2]
        return as_written if os.path.isfile(as_written) else folder / unquote(url[2])  # noqa: PTH113 (it never raises)
    return None if "://" in name else folder / name


def without_secrets(message: str, database: str, query: str) -> str:
    """Return a driver's message on one line, without anything that could be a secret of the address or the query.

    A driver may quote a password whole, decoded, or cut up where it took a character in it for one of the URL's own.
    """
    for name in VARIABLE.findall(database):
        if value := os.environ.get(name):
            message = re.sub(rf"(?<!\w){re.escape(value)}(?!\w)", f"${{{name}}}", message)
    written = VARIABLE.sub(lambda match: os.environ.get(match[1], ""), database)
    found = passwords_in(f"{written}\n{query}")
    found += [value for key, value in _OPTION.findall(written) if key.lower() not in _PUBLIC_OPTIONS and value[2:]]
    secrets = {form for secret in found for form in (secret, unquote(secret))}
    pieces = {piece for secret in secrets for piece in re.split(r"[@:/?#&]", secret) if len(piece) > 2}
    for secret in sorted(secrets | pieces, key=len, reverse=True):
        message = message.replace(secret, "***")
    message = " ".join(without_passwords(message).split())
    return message if len(message) <= _LONGEST_MESSAGE else message[: _LONGEST_MESSAGE - 1] + "…"
