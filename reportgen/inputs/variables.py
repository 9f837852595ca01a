"""This module fills in the ${NAME} in an address from the environment, so that secrets stay out of files and logs."""

import os
import re
from urllib.parse import quote

VARIABLE = re.compile(r"\$\{(\w+)\}")


class UnsetVariable(Exception):
    """An address names an environment variable that is unset or empty."""

    fix = "Set the variable where reportgen runs, because cron and systemd do not read your shell's profile"

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.cause = f"the environment has no variable {name}"


def expanded(address: str) -> str:
    """Return the address with each ${NAME} replaced from the environment, or raise `UnsetVariable`.

    Inside a user name, a password or an option the value is URL-encoded, so it may hold any character.
    """

    def value(match: re.Match[str]) -> str:
        if not (text := os.environ.get(match[1])):
            raise UnsetVariable(match[1])
        before, after = address[: match.start()], address[match.end() :]
        is_inside = "://" in before and ("?" in before or re.match(r"[^/?]*@", after))
        return quote(text, safe="") if is_inside else text

    return VARIABLE.sub(value, address)
