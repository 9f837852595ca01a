"""This module checks that a query for a server is a single statement, and that it only reads."""

import re

from reportgen.inputs.database.outcome import DatabaseFault

_COMMENTS = r"--[^\n]*|/\*.*?\*/"
_STANDARD_QUOTES = r"'[^']*'|" + r'"[^"]*"'
_POSTGRESQL = rf"{_COMMENTS}|\b[Ee]'(?:[^'\\]|\\.|'')*'|{_STANDARD_QUOTES}|(?<![\w$])\$(\w*)\$.*?\$\1\$"
_MYSQL = r"""--(?=\s)[^\n]*|#[^\n]*|/\*(?!M?!).*?\*/|'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|`[^`]*`"""
_QUOTES_AND_COMMENTS = {"postgresql": _POSTGRESQL, "duckdb": _POSTGRESQL, "mysql": _MYSQL, "mariadb": _MYSQL}
_OF_OTHER_DIALECTS = rf"{_COMMENTS}|{_STANDARD_QUOTES}|`[^`]*`|\[[^\]]*\]"
_WRITES = r"\b(?:(?:insert|truncate)\b(?!\s*\()|(?:update|delete|merge|into|drop|alter|exec|execute|commit)\b)"
"""INSERT and TRUNCATE are also the names of functions."""
_WRITES_DESPITE_A_READ_ONLY_TRANSACTION = r"\binto\b"
"""MySQL's SELECT INTO OUTFILE writes a file on the server."""
_FIX = "Write one SELECT statement"


def reading_statement(query: str, dialect: str, is_read_only: bool) -> str:
    """Return the query without the semicolons around it, which some drivers reject, after checking that it only reads.

    Raise DatabaseFault unless it is one statement that starts with SELECT, WITH, VALUES or TABLE, because a second
    statement could end a read-only transaction. `dialect` is SQLAlchemy's name for the database, and decides what is a
    quotation or a comment. `is_read_only` says that the query will run in a read-only transaction. Then only the word
    INTO is refused, which can still write a file. Otherwise any word that could write is refused.
    """
    code = re.sub(_QUOTES_AND_COMMENTS.get(dialect, _OF_OTHER_DIALECTS), _blanked, query, flags=re.DOTALL)
    statements = [match for match in re.finditer(r"[^;]+", code) if match[0].strip()]
    if len(statements) != 1:
        raise DatabaseFault(
            "query",
            f"the query may only read, and must be one statement, but it has {len(statements)} statements",
            _FIX,
        )
    statement = statements[0]
    if not re.match(r"(?i)[(\s]*(select|with|values|table)\b", statement[0]):
        raise DatabaseFault(
            "query", f"the query may only read, but it starts with {statement[0].split()[0][:40]}", _FIX
        )
    writes = _WRITES_DESPITE_A_READ_ONLY_TRANSACTION if is_read_only else _WRITES
    if word := re.search(writes, statement[0], re.IGNORECASE):
        fix = f"{_FIX}, and put {word[0]} in quotes if it is the name of a column"
        raise DatabaseFault("query", f"the query may only read, but it contains the word {word[0]}", fix)
    return query[statement.start() : statement.end()].strip()


def _blanked(match: re.Match[str]) -> str:
    """Return spaces in place of a comment, and question marks in place of a quotation, so that positions stay."""
    return (" " if match[0].startswith(("--", "/*", "#")) else "?") * len(match[0])
