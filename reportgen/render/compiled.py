"""Compiled templates, kept because compiling takes longer than all the rest of making a page."""

import contextlib
import hashlib
from types import CodeType

import jinja2
import platformdirs
from jinja2.bccache import Bucket

from reportgen.installation.layout import fingerprint, is_built_in_template


class Compiled(jinja2.BytecodeCache):
    """Every template is kept for the process, and the built-in ones in the user's cache folder too. A folder that
    cannot be written or a damaged file costs only time."""

    def __init__(self) -> None:
        self._in_memory: dict[str, CodeType] = {}

    def get_bucket(self, environment: jinja2.Environment, name: str, filename: str | None, source: str) -> Bucket:
        """The code depends on the program and on Jinja as well as on the source. A built-in template has one file
        whatever the release, so the folder does not grow; a user's has no key."""
        checksum = hashlib.sha256("\0".join([fingerprint(), jinja2.__version__, name, str(filename), source]).encode())
        is_built_in = is_built_in_template(str(filename))
        bucket = Bucket(environment, self.get_cache_key(name) if is_built_in else "", checksum.hexdigest())
        self.load_bytecode(bucket)
        return bucket

    def load_bytecode(self, bucket: Bucket) -> None:
        bucket.code = self._in_memory.get(bucket.checksum)
        if bucket.code is None and bucket.key:
            with contextlib.suppress(Exception):
                _on_disk().load_bytecode(bucket)
        if bucket.code is not None:
            self._in_memory[bucket.checksum] = bucket.code

    def dump_bytecode(self, bucket: Bucket) -> None:
        assert bucket.code is not None
        self._in_memory[bucket.checksum] = bucket.code
        if bucket.key:
            with contextlib.suppress(OSError, RuntimeError):  # The second is for a user with no home folder.
                _on_disk().dump_bytecode(bucket)


def _on_disk() -> jinja2.FileSystemBytecodeCache:
    return jinja2.FileSystemBytecodeCache(platformdirs.user_cache_dir("reportgen", False, ensure_exists=True))
