"""This module manages the output folder, which several builds may share. Every change is made under one short lock."""

import contextlib
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import fasteners

from reportgen.batch import depfile
from reportgen.batch.history import History
from reportgen.batch.record import Hashes, Record
from reportgen.batch.task import Task
from reportgen.errors import InputError, refuse
from reportgen.outputs.formats import files_in, folders, format_of, targets
from reportgen.outputs.product import Product
from reportgen.outputs.writing import cannot_write, clear_drafts, refuse_to_overwrite_data, write_all

_SECONDS_TO_WAIT = 300  # The longest that a sound build holds the lock is for a digest.


class OutputFolder:
    """The folder of reports, with their history. Its subfolder .reportgen holds the lock and the build records.

    The history is a database of each job's changed results. A build record has the hashes of a report's inputs and
    outputs, which tell whether it is up to date. A task is one report to build, and its product holds the documents as
    bytes.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.state_folder = path / ".reportgen"
        self.history = History(path)
        self._has_waited_in_vain = False

    @contextlib.contextmanager
    def locked(self) -> Iterator[None]:
        """Hold the folder's lock during this block, and turn any `OSError` in the block into an `InputError`.

        The system frees the lock when its holder dies, so a killed build cannot leave the folder locked.
        """
        try:
            self.state_folder.mkdir(parents=True, exist_ok=True)
            lock = self._lock()
            try:
                yield
            finally:
                lock.release()
        except threading.ThreadError:
            raise refuse(
                self.path, None, "the folder cannot be locked", "Use a file system that supports file locks"
            ) from None
        except OSError as error:
            raise cannot_write(self.path, error) from None

    def _lock(self) -> Any:
        """Acquire and return the lock, or raise an `InputError` after a long wait.

        A frozen build keeps the lock, so that wait happens once, and not again for each job.
        """
        lock = fasteners.InterProcessLock(self.state_folder / "lock")
        self._has_waited_in_vain = not lock.acquire(timeout=0 if self._has_waited_in_vain else _SECONDS_TO_WAIT)
        if self._has_waited_in_vain:
            lock.lockfile.close()
            cause = f"another build has kept the folder locked for {_SECONDS_TO_WAIT} seconds"
            raise refuse(self.path, None, cause, "Resume or stop that build, and then run this build again")
        return lock

    def tidy(self) -> None:
        """Delete the drafts that a killed build left, and move any waiting entries into the history.

        Drafts exist only while the lock is held, so any that are found after taking the lock are abandoned.

        A draft is a temporary file that is renamed once it is complete. Entries wait in a second file while the history
        is locked. Nothing is done in a folder that has had no build, and any InputError is ignored.
        """
        if self.state_folder.is_dir():
            with contextlib.suppress(InputError), self.locked():
                clear_drafts(self.path)
                clear_drafts(self.state_folder)
                self.history.catch_up()

    def targets(self, task: Task) -> list[Path]:
        """Return the file or the folder for each of the task's formats, whether or not it exists."""
        return targets(self.path, task.name, task.formats)

    def files(self, task: Task) -> list[Path]:
        """Return the task's files that exist, in its formats, including those in its folders of tables and figures."""
        paths = (path for target in self.targets(task) for path in sorted(files_in(target)) or [target])
        return [path for path in paths if path.is_file() and format_of(path.name) in task.formats]

    def _record_path(self, task: Task) -> Path:
        return self.state_folder / f"{task.name}.built"

    def record(self, task: Task) -> Record | None:
        """Return the record of the task's last build, or None if there is no usable record."""
        return Record.load(self._record_path(task))

    def rules_path(self, task: Task) -> Path:
        """Return the path of the task's make rules, NAME.d."""
        return self.path / f"{task.name}.d"

    def current(self, tasks: list[Task]) -> dict[Task, Record]:
        """Return the tasks that need no building, each with its record.

        A task needs none if its record is up to date, and its results are its latest entry in the history.
        """
        hashes = Hashes()
        records = {task: self.record(task) for task in tasks}
        whole = {
            task: record for task, record in records.items() if record and record.is_current(task, self.path, hashes)
        }
        try:
            latest = self.history.is_latest({task.name: record.result for task, record in whole.items()})
        except InputError:  # Building will say what is wrong with the history.
            return {}
        return {task: record for task, record in whole.items() if latest[task.name]}

    def store(self, task: Task, product: Product) -> Record:
        """Write a task's reports, add its results to the history, and write and return its build record.

        The record is written last, so a build that is cut short at any point is done again. Make's rules are removed
        first, so that old rules never stand beside a new report.
        """
        contents = {self.path / f"{task.name}.{output}": content for output, content in product.content.items()}
        replaced = folders(self.path, task.name, task.formats)
        with self.locked():
            at_risk = [*contents, *(path for folder in replaced for path in files_in(folder))]
            refuse_to_overwrite_data(at_risk, [*product.inputs, *task.origin.files])
            rules_path = self.rules_path(task)
            old_rules = None
            if rules_path.is_file():
                old_rules = rules_path.read_bytes()
                rules_path.unlink()
            write_all(contents, replaced)
            record = Record.of(task, product, self.history.record(task.name, product.results))
            if old_rules is not None and (rules := depfile.renewed(old_rules, task, record, self.path)):
                write_all({rules_path: rules})
            write_all({self._record_path(task): record.to_bytes()})
        return record

    def tell_make(self, task: Task, record: Record) -> None:
        """Write the task's make rules, and touch its reports.

        Make goes by modification times, so it would otherwise not know that the reports were found to be up to date.
        """
        with self.locked():
            write_all({self.rules_path(task): depfile.rules(task, record, self.path)})
            for path in (*self.files(task), *self.targets(task)):
                path.touch()
