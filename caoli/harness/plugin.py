"""The pytest plugin: the options, one test for each shard, and the ledger at the end."""

import json
import re
import tempfile
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import pytest

from ..display import printable
from ..errors import CaoLiError
from . import options as run_options
from . import reach, text
from .implementations import PythonModule, no_operations, split_command
from .ledger import JOB_ID, Ledger, Record, succeeded
from .options import Options

if TYPE_CHECKING:
    from .worker import Job, Worker

RECORD = "caoli"


class Controller:
    """Keeps the ledger, in the one process that hears from every worker."""

    def __init__(self, config: pytest.Config, options: Options) -> None:
        self.config, self.ledger = config, Ledger(options)
        self.report: Record | None = None
        self.coverage: list[str] = []
        if options.against is not None and options.against_command is not None:
            raise CaoLiError("give --against or --against-command, not both")
        if options.against_command is not None:
            split_command(options.against_command)
        source = None
        if options.against is not None:
            source = PythonModule(options.against, options.time_limit).source_file()
        if options.against_coverage:
            if not source:
                raise CaoLiError("--against-coverage needs Python source, given with --against")
            folder = tempfile.TemporaryDirectory(prefix="caoli-")
            config.add_cleanup(folder.cleanup)
            self.coverage = [folder.name, reach.pattern(source)]

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionstart(self, session: pytest.Session) -> None:
        """Let a malformed -k fail here, as a usage error, and not in every worker."""
        if self.config.option.keyword:
            hook = self.config.hook.pytest_collection_modifyitems
            hook(session=session, config=self.config, items=[])

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        node.workerinput["caoli_coverage"] = self.coverage

    @pytest.hookimpl(optionalhook=True)
    def pytest_xdist_node_collection_finished(self, ids: list[str]) -> None:
        for node_id in ids:
            self.ledger.plan(node_id)

    def pytest_collection_finish(self, session: pytest.Session) -> None:
        self.pytest_xdist_node_collection_finished([item.nodeid for item in session.items])

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: Any, error: object) -> None:
        if error:
            self.ledger.problems.append(f"worker {node.gateway.id} was lost: {error}")

    def pytest_keyboard_interrupt(self) -> None:
        self.ledger.problems.append("the run was interrupted")

    def pytest_internalerror(self, excinfo: pytest.ExceptionInfo[BaseException]) -> None:
        self.ledger.problems.append(f"pytest stopped: {excinfo.exconly().splitlines()[-1]}")

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.failed:
            self.ledger.problems.append(f"{report.nodeid} did not load: {_cause(report)}")

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        record = dict(report.user_properties).get(RECORD)
        if record and report.when == "call":
            self.ledger.add(report.nodeid, json.loads(str(record)))
        elif report.failed and (job := JOB_ID.search(report.nodeid)):
            self.ledger.problems.append(f"{job[1]} could not be checked: {_cause(report)}")

    @pytest.hookimpl(trylast=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        if not (self.ledger.total or self.ledger.problems) or self.config.option.collectonly:
            return
        report = self.report = self.ledger.report(self.config.option.keyword)
        if report["complete"] and all(c["verdict"] == "not-run" for c in report["claims"]):
            target = str(self.ledger.options.target)
            selected = f"no selected claim calls an operation that {target} has"
            report["problems"].append(
                selected if session.config.option.keyword else no_operations(target)
            )
            session.exitstatus = pytest.ExitCode.USAGE_ERROR
        if self.coverage:
            report["unreached"] = reach.unreached(self.coverage[0])
        if not succeeded(report) and not session.exitstatus:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> None:
        if self.report and not self.config.option.no_ledger:
            terminalreporter.write_sep("=", "ledger")
            terminalreporter.write_line(text.render(self.report))


def _cause(report: pytest.CollectReport | pytest.TestReport) -> str:
    lines = report.longreprtext.strip().splitlines()
    return next((line[1:].strip() for line in lines if line.startswith("E ")), lines[-1])


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("caoli")
    run_options.declare(group.addoption)
    group.addoption("--trace-lines", action="store_true", help="record the lines each claim runs")
    group.addoption("--no-ledger", action="store_true", help="do not print the ledger")


def pytest_configure(config: pytest.Config) -> None:
    if not hasattr(config, "workerinput"):
        try:
            config.pluginmanager.register(Controller(config, Options.parsed(config.option)), RECORD)
        except CaoLiError as error:
            raise pytest.UsageError(printable(str(error))) from None


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    if evidence := getattr(metafunc.function, "evidence", None):
        from .worker import jobs

        options = Options.parsed(metafunc.config.option)
        planned = [job for kind in evidence for job in jobs(kind, options)]
        metafunc.parametrize("job", planned, ids=map(str, planned))


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(
    config: pytest.Config, items: list[pytest.Item]
) -> Iterator[None]:
    """In -k, a whole id selects that claim alone: z-bound does not bring z-bound-strict."""
    ids = {job[1] for item in items if (job := JOB_ID.search(item.nodeid))}
    if Options.parsed(config.option).target is not None:
        items[:] = [item for item in items if JOB_ID.search(item.nodeid)]
    keyword = config.option.keyword
    config.option.keyword = re.sub(
        r"[^\s()]+", lambda word: f"[{word[0]}:" if word[0] in ids else word[0], keyword
    )
    try:
        yield
    finally:
        config.option.keyword = keyword


@pytest.fixture(scope="session")
def caoli_worker(pytestconfig: pytest.Config) -> Iterator["Worker"]:
    from .worker import Worker

    controller = pytestconfig.pluginmanager.get_plugin(RECORD)
    coverage = (
        controller.coverage if controller else vars(pytestconfig)["workerinput"]["caoli_coverage"]
    )
    worker = Worker(Options.parsed(pytestconfig.option), coverage, pytestconfig.option.trace_lines)
    yield worker
    worker.context.implementation.close()


@pytest.fixture
def run_job(request: pytest.FixtureRequest, caoli_worker: "Worker") -> Callable[["Job"], None]:
    def run(job: "Job") -> None:
        record = caoli_worker.run(job)
        request.node.user_properties.append((RECORD, json.dumps(record)))
        if record["failure"]:
            pytest.fail("\n".join(text.failure_lines(record["failure"])), pytrace=False)
        if record["not_run"]:
            pytest.skip(record["not_run"])

    return run
